import { nearestRange } from '../protocol/frame';
import type { Repeats } from './repeats';

/** How long a fresh frame's status holds. Other news ends it before any listener hears of that. */
export class Lease {
  /** Whole milliseconds, which are quicker to fetch. */
  private until: number;

  constructor(
    private bytes: Buffer,
    until: number,
    private readonly repeats: Repeats | undefined,
  ) {
    this.until = Math.floor(until);
  }

  holds(now: number): boolean {
    return now < this.until;
  }

  /** For a later frame with the same status. */
  extend(bytes: Buffer, until: number): void {
    this.bytes = bytes;
    this.until = Math.floor(until);
  }

  end(): void {
    this.until = 0;
  }

  /** Of the newest frame's nearest point in any of these zones. */
  range(zones: number): number | null {
    const range = this.repeats?.range(zones);
    return range === undefined ? nearestRange(this.bytes, 0, this.bytes.length, zones) : range;
  }
}
