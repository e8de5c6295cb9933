import { crc32 } from 'node:zlib';
import { corrupt, u32 } from './bytes';

export const CRC_BYTES = 4;
/** What the CRC of any data comes to, when that data's own CRC follows it. */
const RESIDUE = 0x2144df1c;

/** The v1 checksum of one resource: CRC-32 over its path, then the payload. Empty payloads carry none. */
export class PathCrc {
  private readonly seed: number;

  constructor(path: string) {
    this.seed = crc32(path.split('?')[0].replace(/^\/+|\/+$/g, ''));
  }

  append(data: Buffer): Buffer {
    return data.length === 0 ? data : Buffer.concat([data, u32(crc32(data, this.seed))]);
  }

  matches(wire: Uint8Array): boolean {
    return crc32(wire, this.seed) === RESIDUE;
  }

  check(wire: Buffer): void {
    if (wire.length <= CRC_BYTES) throw corrupt('the payload is too short to hold a CRC');
    if (!this.matches(wire)) throw corrupt('the CRC does not match');
  }

  strip(wire: Buffer): Buffer {
    if (wire.length === 0) return wire;
    this.check(wire);
    return wire.subarray(0, wire.length - CRC_BYTES);
  }
}
