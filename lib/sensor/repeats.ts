import { performance } from 'node:perf_hooks';
import { CRC_BYTES, type PathCrc } from '../protocol/crc';
import { isFrameSize, lacksPreset, nearestRange, statusHalf, timestampOf } from '../protocol/frame';
import { ANY_ZONE } from '../protocol/names';
import type { Cell } from './cell';
import type { Stride } from './clock';

/** Takes the frames that have waited, in turn. Only the last comes with its bytes. */
export type Booker = (timestampUs: number, at: number, bytes: Buffer | null) => void;

const CAPACITY = 29;

// The columns of a table.
const LATEST_US = 0;
const LEAST_GAP_US = 1;
const MOST_GAP_US = 2;
const OFFSET_MS = 3;
const SLACK_MS = 4;
const UNTIL = 5;
const ARRIVALS = 6;
const COLUMNS = ARRIVALS + 2 * CAPACITY;

const ROWS = 128;
const ZONE_SETS = ANY_ZONE + 1;

/**
 * With many sensors, most of a frame's cost is fetching that sensor's state from memory, and in fields each
 * number would lie somewhere else. So they share tables. A table is collected when all its users have gone.
 */
class Table {
  static latest = new Table();
  readonly numbers = new Float64Array(ROWS * COLUMNS);
  readonly datagrams = new Array<Buffer | null>(ROWS).fill(null);
  readonly ranges = new Float64Array(ROWS * ZONE_SETS).fill(NaN);
  used = 0;

  static withRoom(): Table {
    if (Table.latest.used === ROWS) Table.latest = new Table();
    return Table.latest;
  }
}

/**
 * Frames that say what the last one said, and come in stride. Each is checked at once, but the clock and the meter
 * get them in batches. Until then the sight keeps its earlier end, so a frame that waits here prolongs nothing.
 */
export class Repeats {
  /** What the frames end with, in a generation that has a CRC. */
  crc: PathCrc | undefined = undefined;
  /** As the last frame with points said. */
  noPreset = false;
  private statusLow = 0;
  private statusHigh = 0;
  private taking = false;
  private readonly table = Table.withRoom();
  private readonly index = this.table.used++;
  private waiting = 0;
  private start = 0;
  /** A bit for each set of zones whose range has been asked for since the status changed. */
  private gauged = 0;

  constructor(private readonly booker: Booker) {}

  /** For a frame that goes the usual way. Returns whether it says what the last one said, but for its points. */
  note(bytes: Buffer): boolean {
    const same = this.repeats(bytes, 0, bytes.length);
    if (this.gauged) this.gauge(bytes, 0, bytes.length, same);
    if (same) return true;
    this.statusLow = statusHalf(bytes, 0, 0);
    this.statusHigh = statusHalf(bytes, 0, 1);
    if (this.crc) this.noPreset = lacksPreset(bytes, 0, bytes.length) ?? this.noPreset;
    return false;
  }

  /** None may be waiting. */
  open(stride: Stride): void {
    const { numbers } = this.table;
    const row = this.index * COLUMNS;
    numbers[row + LATEST_US] = stride.latestUs;
    numbers[row + LEAST_GAP_US] = stride.leastGapMs * 1000;
    numbers[row + MOST_GAP_US] = stride.mostGapMs * 1000;
    numbers[row + OFFSET_MS] = stride.offsetMs;
    numbers[row + SLACK_MS] = stride.slackMs;
    numbers[row + UNTIL] = stride.until;
    this.taking = true;
  }

  /** The frame fills the datagram from `start`. One that is not taken must go the usual way. */
  take(datagram: Buffer, start: number): boolean {
    const { waiting, crc, index } = this;
    const { numbers, datagrams } = this.table;
    const row = index * COLUMNS;
    if (!this.taking || waiting === CAPACITY) return false;
    const end = this.endOf(datagram);
    if (!isFrameSize(end - start) || !this.repeats(datagram, start, end)) return false;
    const timestampUs = timestampOf(datagram, start);
    const gapUs = timestampUs - numbers[row + LATEST_US];
    if (gapUs < numbers[row + LEAST_GAP_US] || gapUs > numbers[row + MOST_GAP_US]) return false;
    const now = performance.now();
    const strayMs = Math.abs(now - timestampUs / 1000 - numbers[row + OFFSET_MS]);
    if (now >= numbers[row + UNTIL] || strayMs > numbers[row + SLACK_MS]) return false;
    if (crc && !crc.matchesInPlace(datagram, start)) return false;

    numbers[row + LATEST_US] = numbers[row + ARRIVALS + 2 * waiting] = timestampUs;
    numbers[row + ARRIVALS + 2 * waiting + 1] = now;
    this.waiting = waiting + 1;
    datagrams[index] = datagram;
    this.start = start;
    if (this.gauged) this.gauge(datagram, start, end, true);
    return true;
  }

  /** Of the nearest point in these zones, in the newest frame that waits. Undefined if none does. */
  range(zones: number): number | null | undefined {
    this.gauged |= 1 << zones;
    const datagram = this.table.datagrams[this.index];
    return datagram ? nearestRange(datagram, this.start, this.endOf(datagram), zones) : undefined;
  }

  /** Holds the newest frame's range in these zones, or NaN. It is filled from the first `range` on. */
  rangeCell(zones: number): Cell {
    return { sheet: this.table.ranges, slot: this.index * ZONE_SETS + zones };
  }

  /** Hands on those that wait. */
  book(): void {
    if (this.waiting === 0) return;
    const { index } = this;
    const { numbers, datagrams } = this.table;
    const datagram = datagrams[index]!;
    const newest = datagram.subarray(this.start, this.endOf(datagram));
    const first = index * COLUMNS + ARRIVALS;
    const last = first + 2 * (this.waiting - 1);
    this.waiting = 0;
    datagrams[index] = null;
    for (let i = first; i <= last; i += 2)
      this.booker(numbers[i], numbers[i + 1], i === last ? newest : null);
  }

  close(): void {
    this.taking = false;
    this.book();
  }

  /** A frame that has just been checked is searched several times faster than one that has lain in memory. */
  private gauge(bytes: Buffer, start: number, end: number, same: boolean): void {
    if (!same) this.gauged = 0;
    for (let zones = 1; zones < ZONE_SETS; zones++) {
      const range = this.gauged & (1 << zones) ? nearestRange(bytes, start, end, zones) : null;
      this.table.ranges[this.index * ZONE_SETS + zones] = range ?? NaN;
    }
  }

  private endOf(datagram: Buffer): number {
    return this.crc ? datagram.length - CRC_BYTES : datagram.length;
  }

  private repeats(bytes: Buffer, start: number, end: number): boolean {
    if (statusHalf(bytes, start, 0) !== this.statusLow) return false;
    if (statusHalf(bytes, start, 1) !== this.statusHigh) return false;
    return !this.crc || (lacksPreset(bytes, start, end) ?? this.noPreset) === this.noPreset;
  }
}
