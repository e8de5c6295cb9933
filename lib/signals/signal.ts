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
