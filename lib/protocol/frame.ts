import { corrupt, int32At, readU64, u64 } from './bytes';
import { NO_PRESET_BIT } from './names';
import { encodeStatus, readWireStatus, type WireStatus } from './status';

const STATUS_OFFSET = 8;
const HEADER_BYTES = 16;
const POINT_BYTES = 10;
const CLASSIFICATION_OFFSET = 9;

/** In metres, on the sensor's axes: x left, y up, z forward. */
export interface Point {
  x: number;
  y: number;
  z: number;
  strength: number;
  classification: number;
}

export interface PointColumns {
  count: number;
  x: Float64Array;
  y: Float64Array;
  z: Float64Array;
  strength: Uint16Array;
  classification: Uint8Array;
}

export interface FrameHeader {
  timestampUs: number;
  status: WireStatus;
  count: number;
}

export function isFrameSize(size: number): boolean {
  return size >= HEADER_BYTES && (size - HEADER_BYTES) % POINT_BYTES === 0;
}

/** The number of points in a frame of this many bytes. */
export function countPoints(size: number): number {
  if (!isFrameSize(size)) throw corrupt(`a frame cannot have ${size} bytes`);
  return (size - HEADER_BYTES) / POINT_BYTES;
}

export function timestampOf(bytes: Buffer, start = 0): number {
  return readU64(bytes, start);
}

/** The status's eight bytes as two numbers, which is enough to tell that it has not changed. */
export function statusHalf(bytes: Buffer, start: number, half: 0 | 1): number {
  return int32At(bytes, start + STATUS_OFFSET + half * 4);
}

export function decodeHeader(bytes: Buffer): FrameHeader {
  const count = countPoints(bytes.length);
  return { timestampUs: timestampOf(bytes), status: readWireStatus(bytes, STATUS_OFFSET), count };
}

/** The header at the start of a frame whose rest is missing. */
export function peekHeader(start: Buffer): FrameHeader {
  return decodeHeader(start.subarray(0, HEADER_BYTES));
}

/** The clip player uses this too, so it takes no more than a browser has. */
export function decodePoints(bytes: Uint8Array): PointColumns {
  const count = countPoints(bytes.length);
  // One allocation for all five columns: allocating costs more than filling.
  const memory = new ArrayBuffer(count * 27);
  const x = new Float64Array(memory, 0, count);
  const y = new Float64Array(memory, count * 8, count);
  const z = new Float64Array(memory, count * 16, count);
  const strength = new Uint16Array(memory, count * 24, count);
  const classification = new Uint8Array(memory, count * 26, count);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let i = 0, at = HEADER_BYTES; i < count; i++, at += POINT_BYTES) {
    x[i] = view.getInt16(at, true) / 1000;
    y[i] = view.getInt16(at + 2, true) / 1000;
    z[i] = view.getInt16(at + 4, true) / 1000;
    strength[i] = view.getUint16(at + 6, true);
    classification[i] = bytes[at + CLASSIFICATION_OFFSET];
  }
  return { count, x, y, z, strength, classification };
}

/** Whether any point says that no zone preset is configured. Null for a frame without points. */
export function lacksPreset(bytes: Buffer, start: number, end: number): boolean | null {
  if (end === start + HEADER_BYTES) return null;
  let bits = 0;
  for (let at = start + HEADER_BYTES + CLASSIFICATION_OFFSET; at < end; at += POINT_BYTES) bits |= bytes[at];
  return (bits & NO_PRESET_BIT) !== 0;
}

function int16At(bytes: Buffer, at: number): number {
  return ((bytes[at + 1] << 24) >> 16) | bytes[at];
}

function squareAt(bytes: Buffer, at: number): number {
  const x = int16At(bytes, at);
  const y = int16At(bytes, at + 2);
  const z = int16At(bytes, at + 4);
  return x * x + y * y + z * z;
}

/** Where the nearest point with any of these classification bits begins, or 0. No other is decoded. */
function findNearest(bytes: Buffer, start: number, end: number, classes: number): number {
  let nearest = 0;
  let least = Infinity;
  for (let at = start + HEADER_BYTES; at < end; at += POINT_BYTES) {
    if ((bytes[at + CLASSIFICATION_OFFSET] & classes) === 0) continue;
    const square = squareAt(bytes, at);
    if (square >= least) continue;
    nearest = at;
    least = square;
  }
  return nearest;
}

export function nearestPoint(bytes: Buffer, classes: number): Pick<Point, 'x' | 'y' | 'z'> | null {
  const at = findNearest(bytes, 0, bytes.length, classes);
  if (at === 0) return null;
  return { x: int16At(bytes, at) / 1000, y: int16At(bytes, at + 2) / 1000, z: int16At(bytes, at + 4) / 1000 };
}

export function nearestRange(bytes: Buffer, start: number, end: number, classes: number): number | null {
  const at = findNearest(bytes, start, end, classes);
  return at === 0 ? null : Math.sqrt(squareAt(bytes, at)) / 1000;
}

function millimetres(metres: number): number {
  return Math.max(-32768, Math.min(32767, Math.round(metres * 1000)));
}

export function encodeFrame(timestampUs: number, status: WireStatus, points: readonly Point[]): Buffer {
  const bytes = Buffer.concat(
    [u64(timestampUs), encodeStatus(status)],
    HEADER_BYTES + points.length * POINT_BYTES,
  );
  points.forEach((point, i) => {
    const at = HEADER_BYTES + i * POINT_BYTES;
    bytes.writeInt16LE(millimetres(point.x), at);
    bytes.writeInt16LE(millimetres(point.y), at + 2);
    bytes.writeInt16LE(millimetres(point.z), at + 4);
    bytes.writeUInt16LE(point.strength, at + 6);
    bytes[at + CLASSIFICATION_OFFSET] = point.classification;
  });
  return bytes;
}

/** A copy of a frame under another header, with the points' bytes untouched. */
export function restamp(bytes: Buffer, timestampUs: number, status: WireStatus): Buffer {
  return Buffer.concat([u64(timestampUs), encodeStatus(status), bytes.subarray(HEADER_BYTES)]);
}
