import { nearestRange } from '../protocol/frame';
import { type Cell, EMPTY_CELL, newCell } from './cell';
import type { Repeats } from './repeats';

/** How long a fresh frame's status holds. Other news ends it before any listener hears of that. */
export class Lease {
  /** It holds while the time is below this. */
  readonly until: Cell;

  constructor(
    private bytes: Buffer,
    until: number,
    private readonly repeats: Repeats | undefined,
  ) {
    this.until = newCell(until);
  }

  /** For a later frame with the same status. */
  extend(bytes: Buffer, until: number): void {
    this.bytes = bytes;
    this.until.sheet[this.until.slot] = until;
  }

  end(): void {
    this.until.sheet[this.until.slot] = -Infinity;
  }

  /** Of the newest frame's nearest point in any of these zones. */
  range(zones: number): number | null {
    const range = this.repeats?.range(zones);
    return range === undefined ? nearestRange(this.bytes, 0, this.bytes.length, zones) : range;
  }

  /** What `range` would give, or NaN if that must be asked. */
  rangeCell(zones: number): Cell {
    return this.repeats?.rangeCell(zones) ?? EMPTY_CELL;
  }
}
