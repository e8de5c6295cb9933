/** What a device says about itself: identity, errors, statistics and single values. */
import { ByteReader, expectLength, readU64, string, u32, u64 } from './bytes';
import type { Zone } from './names';

export interface DeviceInfo {
  serialNumber: number;
  hardwareVersion: string;
  productNumber: string;
  name: string;
  firmwareVersion: string;
}

export function decodeDeviceInfo(bytes: Buffer): DeviceInfo {
  const reader = new ByteReader(bytes, 'the device info');
  return {
    serialNumber: reader.u32(),
    hardwareVersion: reader.take(3).join('.'),
    productNumber: reader.string(),
    name: reader.string(),
    firmwareVersion: reader.string(),
  };
}

export function encodeDeviceInfo(info: DeviceInfo): Buffer {
  return Buffer.concat([
    u32(info.serialNumber),
    Buffer.from(info.hardwareVersion.split('.').map(Number)),
    ...[info.productNumber, info.name, info.firmwareVersion].map(string),
  ]);
}

export interface DeviceErrors {
  errorMask: number;
  messages: string[];
}

export function decodeErrors(bytes: Buffer): DeviceErrors {
  const reader = new ByteReader(bytes, 'the error list');
  const errorMask = reader.u32();
  const messages: string[] = [];
  for (let left = reader.u32(); left > 0; left--) messages.push(reader.string());
  return { errorMask, messages };
}

export function encodeErrors({ errorMask, messages }: DeviceErrors): Buffer {
  return Buffer.concat([u32(errorMask), u32(messages.length), ...messages.map(string)]);
}

/** Each zone's figure counts the pings with an object in it. */
export interface Statistics extends Record<Zone, number> {
  uptimeSeconds: number;
  pings: number;
}

export function decodeStatistics(bytes: Buffer): Statistics {
  expectLength(bytes, 44, 'the statistics');
  return {
    uptimeSeconds: readU64(bytes, 0) + bytes.readUInt32LE(8) / 1e9,
    pings: readU64(bytes, 12),
    protective: readU64(bytes, 20),
    innerWarning: readU64(bytes, 28),
    outerWarning: readU64(bytes, 36),
  };
}

export function encodeStatistics(statistics: Statistics): Buffer {
  const { uptimeSeconds, pings, protective, innerWarning, outerWarning } = statistics;
  return Buffer.concat([
    u64(uptimeSeconds),
    u32(Math.floor((uptimeSeconds % 1) * 1e9)),
    ...[pings, protective, innerWarning, outerWarning].map(u64),
  ]);
}

/** Returns the ID; the wire holds the index. */
export function decodeTransmissionCode(bytes: Buffer): number {
  expectLength(bytes, 1, 'the transmission code');
  return 2 ** bytes[0];
}

export function encodeTransmissionCode(id: number): Buffer {
  return Buffer.of(Math.log2(id));
}

export function decodeHash(bytes: Buffer): string {
  expectLength(bytes, 4, 'the hash');
  return bytes.readUInt32LE().toString(16).padStart(8, '0');
}
