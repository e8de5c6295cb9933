/** How much faster than ours the sensor's clock is taken to run. Crystals differ by a tenth of this. */
const DRIFT = 0.001;
/** The best of this many round trips counts, so a slow one does no harm and a wrong one does not last. */
const TRIPS = 8;
/** The gap between frames at 10 Hz, until the real one is known. */
const FIRST_PERIOD_MS = 100;

export interface RoundTrip {
  sentAt: number;
  answeredAt: number;
}

/**
 * The earliest time at which the newest frame can have left the sensor, on our monotonic clock in milliseconds.
 *
 * A round trip proves it: the answer waits in the same queue as the frames, so a frame that arrives after it
 * left after the question did. From there the sensor's timestamps carry the proof on from frame to frame.
 */
export class Departure {
  /** The time that the sensor's clock has been believed to pass. Each proof is relative to it. */
  private elapsed = 0;
  /** The gap between frames. It grows slowly, so that lost frames hardly move it. */
  periodMs = FIRST_PERIOD_MS;
  private readonly proofs: number[] = [];
  private best = -Infinity;
  private newest = -Infinity;

  /** `leapMs` is how much longer than the period a gap between timestamps is believed to be. */
  constructor(private readonly leapMs: number) {}

  /** -Infinity before the first proof. */
  get earliest(): number {
    return this.elapsed + this.best;
  }

  /** The same by the newest round trip alone. */
  get byNewestTrip(): number {
    return this.elapsed + this.newest;
  }

  /** Gaps that are believed in full, in whatever order they come. */
  get believedGaps(): { leastGapMs: number; mostGapMs: number } {
    return { leastGapMs: this.periodMs / 2, mostGapMs: this.periodMs / 2 + this.leapMs };
  }

  /** How old a frame can be by `until`, if frames keep the pace of the newest, which arrived `at`. */
  ageByNewestTrip(at: number, until: number): number {
    return at - this.byNewestTrip + 2 * DRIFT * (until - at);
  }

  /** A longer gap may be lost frames, or a clock that jumped and hides a queue. It counts as waiting. */
  advance(gapMs: number, now: number): void {
    const believedMs = Math.min(gapMs, this.periodMs + this.leapMs);
    this.periodMs = Math.min(gapMs, this.periodMs + this.leapMs / 4);
    this.elapsed = Math.min(this.elapsed + believedMs * (1 - DRIFT), now - this.best);
  }

  /** Takes a trip that was answered before the newest frame arrived. Waiting for that frame is not its age. */
  prove({ sentAt, answeredAt }: RoundTrip, now: number): void {
    this.newest = sentAt + Math.min(now - answeredAt, this.periodMs) - this.elapsed;
    if (this.proofs.push(this.newest) > TRIPS) this.proofs.shift();
    this.best = Math.max(...this.proofs);
  }

  /** The sensor's clock has gone back, so no proof carries over. */
  forget(): void {
    this.proofs.length = 0;
    this.best = this.newest = -Infinity;
  }
}
