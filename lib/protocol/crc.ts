import { crc32 } from 'node:zlib';
import { corrupt, u32 } from './bytes';

const CRC_BYTES = 4;

/** The v1 checksum of one resource: CRC-32 over its path, then the payload. Empty payloads carry none. */
export class PathCrc {
  private readonly seed: number;

  constructor(path: string) {
    this.seed = crc32(path.split('?')[0].replace(/^\/+|\/+$/g, ''));
  }

  append(data: Buffer): Buffer {
    return data.length === 0 ? data : Buffer.concat([data, u32(crc32(data, this.seed))]);
  }

  strip(wire: Buffer): Buffer {
    if (wire.length === 0) return wire;
    const end = wire.length - CRC_BYTES;
    if (end <= 0) throw corrupt('the payload is too short to hold a CRC');
    const data = wire.subarray(0, end);
    if (crc32(data, this.seed) !== wire.readUInt32LE(end)) throw corrupt('the CRC does not match');
    return data;
  }
}
