/** The messages that come with each frame, as JSON. */
import type { PointColumns } from '../protocol/frame';
import { ZONES } from '../protocol/names';
import { describeStatus, type WireStatus } from '../protocol/status';

export const IDENTITY = { position: { x: 0, y: 0, z: 0 }, orientation: { x: 0, y: 0, z: 0, w: 1 } };

const STRIDE = 15;
const [UINT8, UINT16, FLOAT32] = [1, 3, 7];
const FIELDS = [
  { name: 'x', offset: 0, type: FLOAT32 },
  { name: 'y', offset: 4, type: FLOAT32 },
  { name: 'z', offset: 8, type: FLOAT32 },
  { name: 'strength', offset: 12, type: UINT16 },
  { name: 'classification', offset: 14, type: UINT8 },
];

export function nanoseconds(epochMs: number): bigint {
  return BigInt(Math.round(epochMs * 1000)) * 1000n;
}

export function timestamp(epochMs: number): { sec: number; nsec: number } {
  const micros = Math.round(epochMs * 1000);
  return { sec: Math.floor(micros / 1e6), nsec: (micros % 1e6) * 1000 };
}

export function json(message: object): Buffer {
  return Buffer.from(JSON.stringify(message));
}

export function pointCloudMessage(
  { count, x, y, z, strength, classification }: PointColumns,
  epochMs: number,
): Buffer {
  const data = Buffer.allocUnsafe(count * STRIDE);
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  for (let i = 0, at = 0; i < count; i++, at += STRIDE) {
    view.setFloat32(at, x[i], true);
    view.setFloat32(at + 4, y[i], true);
    view.setFloat32(at + 8, z[i], true);
    view.setUint16(at + 12, strength[i], true);
    data[at + 14] = classification[i];
  }
  return json({
    timestamp: timestamp(epochMs),
    frame_id: 'adar',
    pose: IDENTITY,
    point_stride: STRIDE,
    fields: FIELDS,
    data: data.toString('base64'),
  });
}

export function statusMessage(wire: WireStatus): Buffer {
  const { state, zones, errors, transmissionCode } = describeStatus(wire);
  const occupied = ZONES.filter((zone) => zones[zone]).map((zone) => `object in ${zone}`);
  const summary = [state, `preset ${wire.zonePreset}`, `code ${transmissionCode}`, ...occupied];
  return json({
    zone_selected: wire.zonePreset,
    device_state: state,
    device_state_value: wire.stateCode,
    transmission_code: wire.transmissionIndex,
    device_error: wire.errorMask,
    status_string: [...summary, ...errors.map(({ text }) => text)].join(', '),
    zone_status: {
      value: wire.zoneBits,
      object_in_protective_zone: zones.protective,
      object_in_inner_warning_zone: zones.innerWarning,
      object_in_outer_warning_zone: zones.outerWarning,
    },
  });
}
