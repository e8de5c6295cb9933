import type { OptionName } from 'coap-packet';
import { optionOf, type ParsedPacket, uintOf, uintOption } from './packet';

const MAX_BODY_BYTES = 1024 * 1024;

export interface Block {
  index: number;
  more: boolean;
  size: number;
}

/** Undefined without a Block2 option, null for a malformed one. */
export function blockOf(packet: ParsedPacket): Block | null | undefined {
  const option = optionOf(packet, 'Block2');
  if (option === undefined) return undefined;
  const value = uintOf(option);
  if (option.length > 3 || (value & 7) === 7) return null;
  return { index: value >> 4, more: (value & 8) !== 0, size: 16 << (value & 7) };
}

export function blockOption({ index, more, size }: Block): { name: OptionName; value: Buffer } {
  return uintOption('Block2', index * 16 + (more ? 8 : 0) + Math.log2(size / 16));
}

export type BlockVerdict = 'more' | 'complete' | 'out-of-turn' | 'other-body' | 'malformed' | 'too-large';

/** One block-wise body. It takes each block once, in order, and only while they belong together. */
export class BlockBody {
  private readonly parts: Buffer[] = [];
  private length = 0;
  private size = 0;
  private etag: Buffer | undefined;

  add(packet: ParsedPacket, block: Block): BlockVerdict {
    if (block.index * block.size !== this.length) return 'out-of-turn';
    const { payload } = packet;
    const etag = optionOf(packet, 'ETag');
    if (this.length === 0) this.etag = etag;
    else if (etag && this.etag && !etag.equals(this.etag)) return 'other-body';
    if (block.more ? payload.length !== block.size : payload.length > block.size) return 'malformed';
    const announced = optionOf(packet, 'Size2');
    const least = this.length + payload.length + (block.more ? 1 : 0);
    if (Math.max(least, announced ? uintOf(announced) : 0) > MAX_BODY_BYTES) return 'too-large';
    this.parts.push(payload);
    this.length += payload.length;
    this.size = block.size;
    return block.more ? 'more' : 'complete';
  }

  get next(): Block {
    return { index: this.length / this.size, more: false, size: this.size };
  }

  get first(): Buffer {
    return this.parts[0];
  }

  join(): Buffer {
    return Buffer.concat(this.parts);
  }
}
