import { Departure, type RoundTrip } from './departure';
import type { Arrival } from './frame';

/** How often a healthy link is measured. It also keeps a NAT's mapping alive. */
const TRIP_INTERVAL_MS = 5000;
/** This many slow trips in a row are a queue, whatever the timestamps say. */
const SLOW_TRIPS = 3;
/** How long frames must keep their pace before a round trip may overrule their timestamps. */
const SETTLE_MS = 150;
const SETTLE_FRAMES = 3;
/** Frames that gain this much on their timestamps are a backlog that is draining. */
const CATCH_UP_MS = 50;
/** A link on which frames are over half of `staleMs` old must keep up for this long before it counts. */
const SLOW_LINK_MS = 1000;
/** Frames this far behind, in among the others, come from a second device. */
const RIVAL_MS = 5000;
/** How many timestamps are kept, to know a copy of a frame when it comes again. */
const REMEMBERED = 1024;

/** Frames in a row whose timestamps do not fit the last fresh one: a backlog, or a clock that has stepped. */
interface Run {
  /** The first quick answer during it. If that overtook a backlog, the run breaks soon afterwards. */
  since: number;
  frames: number;
  firstUs: number;
  firstOffset: number;
  lastAt: number;
  lastUs: number;
}

/** Bounds within which each further frame is sure to be judged fresh, and to need no round trip. */
export interface Stride {
  latestUs: number;
  /** Between the timestamps of one frame and the next. */
  leastGapMs: number;
  mostGapMs: number;
  /** A frame's offset must be within `slackMs` of this. */
  offsetMs: number;
  slackMs: number;
  /** It must arrive before this. */
  until: number;
}

/** Judges each frame's order and age. All times are monotonic milliseconds. docs/architecture.md has the margin. */
export class FrameClock {
  private readonly departure: Departure;
  private latestUs = -1;
  /** What ages count from until there is a proof. */
  private firstAt = 0;
  private freshUntil = -Infinity;
  /** The offset, or arrival less timestamp, of the last frame that was fresh or began a clock. */
  private freshOffset = Infinity;
  private run: Run | null = null;
  /** The last trip, until a frame has followed it. */
  private trip: RoundTrip | null = null;
  private measuredAt = -Infinity;
  private slowTrips = 0;
  private tripMs = 0;
  /** Since when each frame has come before the last one would have expired. */
  private unbroken = { since: Infinity, until: -Infinity };
  private rival = { since: Infinity, lastAt: -Infinity };
  private doubtful = false;
  private readonly seen = new Float64Array(REMEMBERED).fill(-1);
  private seenCount = 0;

  constructor(
    private readonly staleMs: number,
    private readonly startedAt: number,
  ) {
    this.departure = new Departure(staleMs / 5);
  }

  /** Asked after a frame: whether it is time for a round trip. */
  wantsRoundTrip(now: number): boolean {
    return this.doubtful || now - this.measuredAt > TRIP_INTERVAL_MS;
  }

  roundTrip(sentAt: number, now: number): void {
    this.tripMs = now - sentAt;
    const slow = this.tripMs > this.staleMs;
    this.slowTrips = slow ? this.slowTrips + 1 : 0;
    if (this.run) this.run.since = slow ? Infinity : Math.min(this.run.since, now);
    if (!this.trip || sentAt > this.trip.sentAt) this.trip = { sentAt, answeredAt: now };
    this.measuredAt = now;
  }

  /** Why frames are late, and what to do. */
  explain(now: number): string {
    if (this.rivalled(now))
      return 'Frames come from two devices at once. Give each sensor an address of its own.';
    const neededMs = Math.ceil((2 * this.tripMs + this.departure.periodMs) / 100) * 100;
    const slow = `A round trip takes ${Math.ceil(this.tripMs / 100) * 100} ms or a little less. Relieve the network, or raise staleMs to ${neededMs}.`;
    const load = 'Check the load on this computer and the network, or raise staleMs.';
    return `Frames arrive late. ${this.tripMs > this.staleMs / 4 ? slow : load}`;
  }

  isLater(timestampUs: number): boolean {
    return timestampUs > this.latestUs;
  }

  /** Null while each frame needs a look. It holds until `limit` at most, and ends with the next round trip. */
  stride(limit: number): Stride | null {
    const { departure, staleMs, latestUs, freshOffset } = this;
    if (this.freshUntil === -Infinity || this.doubtful || this.run || this.trip) return null;
    const arrivedAt = freshOffset + latestUs / 1000;
    if (this.rivalled(arrivedAt)) return null;
    const until = Math.min(limit, this.freshUntil, this.measuredAt + TRIP_INTERVAL_MS);
    const { leastGapMs, mostGapMs } = departure.believedGaps;
    // One frame may come early by the slack, and the next as late.
    const slackMs = (staleMs / 4 - departure.ageByNewestTrip(arrivedAt, until)) / 2;
    return {
      latestUs,
      leastGapMs,
      mostGapMs: Math.min(mostGapMs, staleMs / 2),
      offsetMs: freshOffset,
      slackMs,
      until,
    };
  }

  /** Null for a copy, and for a frame that a later one has overtaken. */
  judge(timestampUs: number, now: number): Arrival | null {
    const { departure, staleMs } = this;
    const gapMs = (timestampUs - this.latestUs) / 1000;
    const offset = now - timestampUs / 1000;
    let first = this.latestUs < 0;
    let believable = true;
    if (first) {
      this.firstAt = this.trip && this.slowTrips > 0 ? this.trip.sentAt : now;
      // Frames that were slow to start may be a backlog.
      believable = now - this.startedAt < staleMs;
      if (believable) this.freshOffset = offset;
    } else if ((gapMs <= 0 || gapMs > staleMs / 2) && this.seen.includes(timestampUs)) {
      return null;
    } else if (gapMs > 0) {
      departure.advance(gapMs, now);
      // An answer may have overtaken a backlog, whose frames would then pass for new ones.
      if (now >= this.freshUntil && Math.abs(offset - this.freshOffset) > staleMs / 2)
        believable = this.keepsPace(timestampUs, offset, now);
      else this.run = null;
    } else {
      if (-gapMs > RIVAL_MS) this.noteRival(now);
      // A small step back cannot be told from reordering, and is soon over.
      if (!this.run && -gapMs <= staleMs / 2) return null;
      this.doubtful = true;
      if (!this.keepsPace(timestampUs, offset, now) || !this.trip) return null;
      // A clock that begins anew is a sensor that has not been measuring.
      first = this.run!.firstUs < this.latestUs / 2;
      departure.forget();
      this.rival.lastAt = -Infinity;
      this.run = null;
      this.freshOffset = offset;
    }
    this.latestUs = this.seen[this.seenCount++ % REMEMBERED] = timestampUs;
    if (this.trip && believable) {
      departure.prove(this.trip, now);
      this.trip = null;
    }
    this.doubtful = now - departure.byNewestTrip > staleMs / 4 || this.slowTrips > 0;
    return this.verdict(first, offset, now);
  }

  private verdict(first: boolean, offset: number, now: number): Arrival {
    const { staleMs } = this;
    const proven = this.departure.earliest > -Infinity;
    const ageMs = now - (proven ? this.departure.earliest : this.firstAt);
    const late = !this.isYoung(ageMs, proven, now) || this.slowTrips >= SLOW_TRIPS || this.rivalled(now);
    if (late || first || !proven) {
      this.freshUntil = -Infinity;
      return { at: now, ageMs, verdict: late ? 'late' : 'first', expiresAt: now + staleMs };
    }
    this.freshOffset = offset;
    this.freshUntil = now + staleMs - ageMs;
    return { at: now, ageMs, verdict: 'fresh', expiresAt: this.freshUntil };
  }

  /** Leaving "stale" takes more than staying fresh does, or a backlog's end and a slow link would flicker. */
  private isYoung(ageMs: number, proven: boolean, now: number): boolean {
    const { staleMs, unbroken } = this;
    if (now < this.freshUntil || !proven) return ageMs <= staleMs;
    if (now >= unbroken.until) unbroken.since = now;
    unbroken.until = now + staleMs - ageMs;
    if (ageMs + this.departure.periodMs > staleMs && ageMs > staleMs / 4) return false;
    return ageMs <= staleMs / 2 || now - unbroken.since >= SLOW_LINK_MS;
  }

  private noteRival(now: number): void {
    if (now - this.rival.lastAt >= this.staleMs) this.rival.since = now;
    this.rival.lastAt = now;
  }

  /** Nothing tells which of the two is ours. */
  private rivalled(now: number): boolean {
    const { since, lastAt } = this.rival;
    return now - lastAt < this.staleMs && lastAt - since >= this.staleMs / 2;
  }

  /** Adds a frame to the run, and tells whether that has lasted at the pace of its own timestamps. */
  private keepsPace(timestampUs: number, offset: number, now: number): boolean {
    const { run, staleMs } = this;
    const continues =
      run &&
      now - run.lastAt < staleMs &&
      offset > run.firstOffset - CATCH_UP_MS &&
      timestampUs > run.lastUs - staleMs * 1000;
    if (!continues) {
      this.run = {
        since: now - this.measuredAt < SETTLE_MS && this.slowTrips === 0 ? now : Infinity,
        frames: 1,
        firstUs: timestampUs,
        firstOffset: offset,
        lastAt: now,
        lastUs: timestampUs,
      };
      return false;
    }
    if (timestampUs <= run.lastUs) return false;
    run.lastAt = now;
    run.lastUs = timestampUs;
    return ++run.frames >= SETTLE_FRAMES && now - run.since >= SETTLE_MS;
  }
}
