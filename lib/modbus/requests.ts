/** Modbus TCP's framing and its four read functions. Pure. */

export interface Memory {
  readonly bitCount: number;
  readonly registerCount: number;
  bits(start: number, count: number): boolean[];
  registers(start: number, count: number): number[];
}

/** The transaction, the protocol and the length. The length counts all that follows, from the unit ID. */
const PREFIX_BYTES = 6;
const MAX_LENGTH = 254;
const READ_LENGTH = 6;
const MAX_BITS = 2000;
const MAX_REGISTERS = 125;

const ILLEGAL_FUNCTION = 1;
const ILLEGAL_ADDRESS = 2;
const ILLEGAL_VALUE = 3;

/** The size of the request at the start of `bytes`: 0 until it is whole, and null if this is not Modbus TCP. */
export function requestSize(bytes: Buffer): number | null {
  if (bytes.length < PREFIX_BYTES) return 0;
  const length = bytes.readUInt16BE(4);
  if (bytes.readUInt16BE(2) !== 0 || length < 2 || length > MAX_LENGTH) return null;
  return bytes.length < PREFIX_BYTES + length ? 0 : PREFIX_BYTES + length;
}

/** The request's header and function, then one byte, then room for the data. */
function reply(request: Buffer, byte: number, dataBytes: number): Buffer {
  const bytes = Buffer.allocUnsafe(9 + dataBytes).fill(0);
  request.copy(bytes, 0, 0, 8);
  bytes.writeUInt16BE(3 + dataBytes, 4);
  bytes[8] = byte;
  return bytes;
}

function refusal(request: Buffer, exception: number): Buffer {
  const bytes = reply(request, exception, 0);
  bytes[7] |= 0x80;
  return bytes;
}

/** Answers one whole request, for any unit ID. */
export function answer(request: Buffer, memory: Memory): Buffer {
  const code = request[7];
  if (code < 1 || code > 4) return refusal(request, ILLEGAL_FUNCTION);
  if (request.length !== PREFIX_BYTES + READ_LENGTH) return refusal(request, ILLEGAL_VALUE);
  const [start, count, ofBits] = [request.readUInt16BE(8), request.readUInt16BE(10), code <= 2];
  if (count < 1 || count > (ofBits ? MAX_BITS : MAX_REGISTERS)) return refusal(request, ILLEGAL_VALUE);
  if (start + count > (ofBits ? memory.bitCount : memory.registerCount))
    return refusal(request, ILLEGAL_ADDRESS);
  const size = ofBits ? Math.ceil(count / 8) : count * 2;
  const bytes = reply(request, size, size);
  if (ofBits) memory.bits(start, count).forEach((bit, i) => (bytes[9 + (i >> 3)] |= Number(bit) << (i & 7)));
  else
    memory.registers(start, count).forEach((value, i) => {
      bytes[9 + i * 2] = value >> 8;
      bytes[10 + i * 2] = value;
    });
  return bytes;
}
