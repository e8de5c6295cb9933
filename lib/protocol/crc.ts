import { crc32 } from 'node:zlib';
import { corrupt, u32 } from './bytes';

export const CRC_BYTES = 4;
/** What the CRC of any data comes to, when that data's own CRC follows it. */
const RESIDUE = 0x2144df1c;

const POLYNOMIAL = 0xedb88320;
/** With this seed, zero bytes at the start leave a CRC as it is. */
const BLANK = 0xffffffff;

/** The four bytes, as a little-endian number, that lead from `BLANK` to this CRC. It runs the CRC backward. */
function bytesLeadingTo(crc: number): number {
  let state = ~crc;
  for (let bit = 0; bit < 32; bit++) state = state < 0 ? ((state ^ POLYNOMIAL) << 1) | 1 : state << 1;
  return state;
}

/** The v1 checksum of one resource: CRC-32 over its path, then the payload. Empty payloads carry none. */
export class PathCrc {
  private readonly seed: number;
  private readonly lead: number;

  constructor(path: string) {
    this.seed = crc32(path.split('?')[0].replace(/^\/+|\/+$/g, ''));
    this.lead = bytesLeadingTo(this.seed);
  }

  append(data: Buffer): Buffer {
    return data.length === 0 ? data : Buffer.concat([data, u32(crc32(data, this.seed))]);
  }

  /**
   * For a payload that fills the datagram from `start`, which must be 4 or more. All before it is overwritten with
   * what stands for the path, because a view of the payload would cost half as much again as the check.
   */
  matchesInPlace(datagram: Buffer, start: number): boolean {
    for (let at = 0; at < start - 4; at++) datagram[at] = 0;
    for (let i = 0; i < 4; i++) datagram[start - 4 + i] = this.lead >> (8 * i);
    return crc32(datagram, BLANK) === RESIDUE;
  }

  check(wire: Buffer): void {
    if (wire.length <= CRC_BYTES) throw corrupt('the payload is too short to hold a CRC');
    if (crc32(wire, this.seed) !== RESIDUE) throw corrupt('the CRC does not match');
  }

  strip(wire: Buffer): Buffer {
    if (wire.length === 0) return wire;
    this.check(wire);
    return wire.subarray(0, wire.length - CRC_BYTES);
  }
}
