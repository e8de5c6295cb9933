import type { Scenery } from '../foxglove/scenery';
import type { WireStatus } from '../protocol/status';

/** One thing that happened, at a monotonic time. */
export type Entry = { at: number; scenery: Scenery } & (
  | { kind: 'frame'; bytes: Buffer; lateMs: number }
  | { kind: 'status'; status: WireStatus }
  | { kind: 'trigger'; trigger: object }
  | { kind: 'scenery' }
  | { kind: 'end' }
);

export const MAX_HISTORY_BYTES = 32 * 1024 * 1024;
const OVERHEAD_BYTES = 400;

export function sizeOf(entry: Entry): number {
  return OVERHEAD_BYTES + (entry.kind === 'frame' ? entry.bytes.length : 0);
}

/** The last seconds, as they arrived. Nothing is decoded until a clip needs it. */
export class History {
  private entries: Entry[] = [];
  private first = 0;
  private bytes = 0;

  constructor(private readonly keepMs: number) {}

  add(entry: Entry): void {
    this.entries.push(entry);
    this.bytes += sizeOf(entry);
    this.trim(entry.at);
  }

  since(now: number): Entry[] {
    this.trim(now);
    return this.entries.slice(this.first);
  }

  /** The newest entry always stays: with no time before the trigger, it is the frame that caused it. */
  private trim(now: number): void {
    const { entries } = this;
    while (this.first < entries.length) {
      const oldest = entries[this.first];
      const keepMs = this.first === entries.length - 1 ? Math.max(this.keepMs, 100) : this.keepMs;
      if (oldest.at >= now - keepMs && this.bytes <= MAX_HISTORY_BYTES) break;
      this.bytes -= sizeOf(oldest);
      this.first++;
    }
    if (this.first * 8 < entries.length) return;
    this.entries = entries.slice(this.first);
    this.first = 0;
  }
}
