import type { Nearest } from '../cloud/nearest';
import type { Lease } from '../sensor/lease';
import type { Reading } from './rule';

/** Where a reading comes from. */
export interface Origin {
  zonePreset: number | null;
  sensors: readonly object[];
  /** The members that make a group what it is. */
  causes: readonly string[];
}

/** A reading stands while this lease holds, unless its signal announces a change. */
export interface Warrant {
  lease: Lease;
  /** The sensor's zones that the reading is about. */
  zones: number;
}

/** Anything that is occupied, clear or unknown: a zone alarm, a region or a group. */
export interface Signal {
  readingAt(now: number): Reading;
  /** The last reading. */
  readonly reading: Reading;
  /** As of the last reading: whether all its data is fresh. Part of it is enough to be occupied. */
  readonly valid: boolean;
  /** For the last reading. */
  readonly warrant?: Warrant | null;
  /** As of the last reading: the nearest point inside, on the world's axes. */
  nearest(): Nearest | null;
  /** As of the last reading: the range of that point. Null if any occupied part has no point to show. */
  range(): number | null;
  /** As of the last reading. */
  origin?(): Origin;
  /** The topics that a group is made of. */
  readonly members?: readonly string[];
}

function gravity(reading: Reading): number {
  return reading === 'occupied' ? 2 : reading === 'clear' ? 0 : 1;
}

/** Occupied, then unknown, then clear. Of two that are alike, the first. */
export function worse(a: Reading, b: Reading): Reading {
  return gravity(b) > gravity(a) ? b : a;
}

/**
 * The least range of the occupied ones. Null if one has no point to show, as in an off-delay, since what it lost
 * sight of may be the nearest.
 */
export function leastRange(parts: readonly Pick<Signal, 'reading' | 'range'>[]): number | null {
  let least = Infinity;
  for (const part of parts) {
    if (part.reading !== 'occupied') continue;
    const range = part.range();
    if (range === null) return null;
    least = Math.min(least, range);
  }
  return least < Infinity ? least : null;
}

/** One topic on the board. Each read asks its signals, or checks the warrant of the last answer. */
export class Post {
  private lease: Lease | null = null;
  private zones = 0;
  /** As of the last `read`. */
  reading: Reading = 'stopped';
  valid = false;
  /** Lists are replaced and never changed, so that one may be walked while it loses an item. */
  signals: readonly Signal[] = [];
  watchers: readonly (() => void)[] = [];

  read(now: number): Reading {
    if (this.lease?.holds(now)) return this.reading;
    const { signals } = this;
    let reading: Reading = signals.length > 0 ? 'clear' : 'stopped';
    for (const signal of signals) reading = worse(reading, signal.readingAt(now));
    this.valid = signals.length > 0 && signals.every((signal) => signal.valid);
    const warrant = signals.length === 1 && signals === this.signals ? signals[0].warrant : null;
    this.lease = warrant?.lease ?? null;
    this.zones = warrant?.zones ?? 0;
    return (this.reading = reading);
  }

  /** As of the last `read`, if that was occupied. */
  range(): number | null {
    return this.lease ? this.lease.range(this.zones) : leastRange(this.signals);
  }

  changed(): void {
    this.lease = null;
    for (const watcher of this.watchers) watcher();
  }
}
