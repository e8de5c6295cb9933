import type { Arrival } from './frame';

/** How much slower than ours the sensor's clock may run unnoticed. Crystals differ by a tenth of this. */
const DRIFT = 0.001;
/** How long frames must agree on a new clock before it is believed. */
const SETTLE_MS = 150;
/** The same for a clock that went back to a time that no restart explains, as a replay of old frames does. */
const SLOW_SETTLE_MS = 600;
const SETTLE_FRAMES = 3;
const RESTART_SLACK_MS = 1000;
/** Frames whose lag falls by this much are a backlog that is draining, not a new clock. */
const CATCH_UP_MS = 50;
/** For this long after a restart, a frame from the future is a straggler from before it. */
const STRAGGLER_MS = 10_000;
/** How many timestamps are kept, to know a copy of a frame when it comes again. */
const REMEMBERED = 256;

/** Consecutive frames that rise among themselves but do not fit the clock that we follow. */
interface Run {
  kind: 'behind' | 'lagging';
  since: number;
  settlesAt: number;
  frames: number;
  lastAt: number;
  lastUs: number;
  firstOffset: number;
  lastOffset: number;
  /** The least offset since the round trip, and that trip's length. */
  proof: { offset: number; tripMs: number } | null;
}

/**
 * Judges each frame's order and age from its timestamp. All times are monotonic milliseconds.
 *
 * A frame's offset is its arrival less its timestamp. The least offset seen belongs to a frame that did not
 * wait, so any other frame's age is its offset less that baseline. A sensor clock that pauses or restarts
 * moves the offset just as a queue does. A round trip tells them apart: its answer comes through the same
 * queue, so frames around it are no older than the trip was long.
 */
export class FrameClock {
  private latestUs = -1;
  private latestAt = 0;
  private baseline = 0;
  private freshUntil = -Infinity;
  private restartedAt = -Infinity;
  private run: Run | null = null;
  private readonly seen = new Float64Array(REMEMBERED).fill(-1);
  private seenCount = 0;

  /** `askedAt` is the time before which no frame can have been sent to us. */
  constructor(
    private readonly staleMs: number,
    private askedAt: number,
  ) {}

  /** Whether a round trip would help to place the frames that are arriving. */
  wantsRoundTrip(now: number): boolean {
    const { run } = this;
    if (!run || now - run.lastAt >= this.staleMs || (run.kind === 'behind' && run.frames < SETTLE_FRAMES))
      return false;
    return !run.proof || run.proof.tripMs > this.staleMs / 2;
  }

  roundTrip(sentAt: number, now: number): void {
    this.askedAt = sentAt;
    if (this.run && sentAt >= this.run.since)
      this.run.proof = { offset: this.run.lastOffset, tripMs: now - sentAt };
  }

  /** Null for a frame that is no later than one before it. */
  judge(timestampUs: number, now: number): Arrival | null {
    const offset = now - timestampUs / 1000;
    const stale = now >= this.freshUntil;
    const first = this.latestUs < 0;
    if (first) {
      const waitedMs = now - this.askedAt;
      this.baseline = offset - (waitedMs > this.staleMs ? waitedMs : 0);
    } else if (timestampUs <= this.latestUs || this.continuesRestart(offset)) {
      if (!this.restartExplains(timestampUs, now) && this.seen.includes(timestampUs)) return null;
      const baseline = this.extendRun('behind', timestampUs, offset, now);
      if (baseline === null || !stale) return null;
      this.baseline = baseline;
      this.restartedAt = now;
      this.run = null;
    } else if (offset < this.baseline - this.staleMs && now - this.restartedAt < STRAGGLER_MS && !stale) {
      return null;
    } else {
      this.follow(timestampUs, offset, now);
    }
    this.latestUs = timestampUs;
    this.latestAt = now;
    this.seen[this.seenCount++ % REMEMBERED] = timestampUs;

    const ageMs = offset - this.baseline;
    // Leaving "stale" takes a younger frame than staying fresh does, or the end of a backlog would flicker.
    const late = ageMs > (stale ? this.staleMs / 2 : this.staleMs);
    if (late || first)
      return { at: now, ageMs, verdict: late ? 'late' : 'first', expiresAt: now + this.staleMs };
    this.freshUntil = Math.max(this.freshUntil, now + this.staleMs - ageMs);
    return { at: now, ageMs, verdict: 'fresh', expiresAt: this.freshUntil };
  }

  isLater(timestampUs: number): boolean {
    return timestampUs > this.latestUs;
  }

  /** Whether a clock that began anew at our last frame could show this time, give or take a moment. */
  private restartExplains(timestampUs: number, now: number): boolean {
    return timestampUs / 1000 < now - this.latestAt + RESTART_SLACK_MS;
  }

  /** A clock that restarts soon after its last start passes its old time before that has gone stale. */
  private continuesRestart(offset: number): boolean {
    const { run } = this;
    if (run?.kind !== 'behind' || run.frames < SETTLE_FRAMES) return false;
    return Math.abs(offset - run.lastOffset) < CATCH_UP_MS && offset - this.baseline > CATCH_UP_MS;
  }

  private follow(timestampUs: number, offset: number, now: number): void {
    this.baseline = Math.min(offset, this.baseline + (now - this.latestAt) * DRIFT);
    if (offset - this.baseline > this.staleMs / 2) {
      const baseline = this.extendRun('lagging', timestampUs, offset, now);
      if (baseline === null) return;
      this.baseline = Math.max(this.baseline, baseline);
    }
    this.run = null;
  }

  /** Returns the run's own baseline, once it has lasted and a round trip has measured its age. */
  private extendRun(kind: Run['kind'], timestampUs: number, offset: number, now: number): number | null {
    const { run } = this;
    if (run?.kind === kind && timestampUs === run.lastUs) return null;
    const continues =
      run?.kind === kind &&
      now - run.lastAt < this.staleMs &&
      (kind === 'behind'
        ? timestampUs > run.lastUs - this.staleMs * 1000
        : offset > run.firstOffset - CATCH_UP_MS);
    if (!run || !continues) {
      this.run = {
        kind,
        since: now,
        settlesAt:
          now + (kind === 'lagging' || this.restartExplains(timestampUs, now) ? SETTLE_MS : SLOW_SETTLE_MS),
        frames: 1,
        lastAt: now,
        lastUs: timestampUs,
        firstOffset: offset,
        lastOffset: offset,
        proof: null,
      };
      return null;
    }
    if (timestampUs < run.lastUs) return null;
    run.frames++;
    run.lastAt = now;
    run.lastUs = timestampUs;
    run.lastOffset = offset;
    if (!run.proof) return null;
    run.proof.offset = Math.min(run.proof.offset, offset);
    return now >= run.settlesAt && run.frames >= SETTLE_FRAMES ? run.proof.offset - run.proof.tripMs : null;
  }
}
