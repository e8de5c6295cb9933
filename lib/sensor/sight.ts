import { decodeHeader } from '../protocol/frame';
import { type Arrival, type Fault, faultOf, Frame } from './frame';
import { Lease } from './lease';
import type { Repeats } from './repeats';

/** Why there is no fresh frame to judge the zones by. */
export type Blindness = 'starting' | 'stale' | 'stopped' | 'wrong-device' | Fault;

/** What a sensor sees at one moment. It stays the same object for as long as nothing changes. */
export interface Sight {
  /** Null while `frame` is fresh and the sensor is healthy. Only then can anything be clear. */
  readonly reason: Blindness | null;
  /** The fresh frame, even if it reports a fault. */
  readonly frame: Frame | null;
  /** @internal The newest frame, fresh or not. One that is not may raise an alarm, and nothing else. */
  readonly latest: Frame | null;
  /** @internal The zones that frames since then called occupied, though they stayed incomplete. */
  readonly glimpsed: number;
}

/** Whether a sight's `latest` and `glimpsed` may raise an alarm: the sensor measures, though perhaps too late. */
export function measures({ reason }: Sight): boolean {
  return reason === null || reason === 'stale' || reason === 'starting';
}

function blind(reason: Blindness): Sight {
  return { reason, frame: null, latest: null, glimpsed: 0 };
}

/** A gateway is busy when its flows start, so the first frames may be late without anything being wrong. */
const START_MS = 1000;

const STALE = blind('stale');
export const STOPPED = blind('stopped');

/** Holds a link's sight. It checks the time whenever it is asked, so a late timer cannot keep a frame fresh. */
export class Eye {
  /** Frames that are yet to `renew` the sight. They are booked before it could matter. */
  repeats: Repeats | undefined = undefined;
  /** For what `gist` gives, if that has a fresh frame. */
  lease: Lease | null = null;
  private isSteady = false;
  private arrival: Arrival | null = null;
  private until = Infinity;
  /** A frame that has only been counted. */
  private unread: Buffer | null = null;
  private current = blind('starting');
  /** The sight before any `renew`. */
  private told = this.current;
  /** What a frame that is not fresh reads as. */
  private silence: 'starting' | 'stale' = 'starting';
  private firstAt: number | undefined;

  /** Whether `renew` will do for a fresh frame with the same status. Any other news takes that back. */
  get steady(): boolean {
    return this.isSteady;
  }

  set steady(steady: boolean) {
    if (!steady) this.repeats?.close();
    this.isSteady = steady;
  }

  /** How the last fresh frame arrived. */
  get lastFresh(): Arrival | null {
    this.repeats?.book();
    return this.arrival;
  }

  at(now: number): Sight {
    this.repeats?.book();
    if (now >= this.until) return STALE;
    if (this.unread) this.read(this.unread);
    return this.current;
  }

  /** The same reason and status as `at` gives, but its frame may be an earlier one. So it seldom changes. */
  gist(now: number): Sight {
    if (now >= this.until) this.repeats?.book();
    return now < this.until ? this.told : STALE;
  }

  /** Takes a fresh frame that says what the last one said. It becomes a `Frame` only if somebody asks. */
  renew(bytes: Buffer, arrival: Arrival): void {
    this.unread = bytes;
    this.arrival = arrival;
    this.until = arrival.expiresAt;
    this.lease?.extend(bytes, arrival.expiresAt);
  }

  see(frame: Frame): void {
    const { at, verdict, expiresAt } = frame.arrival;
    const fresh = verdict === 'fresh';
    this.firstAt ??= at;
    if (fresh || at - this.firstAt > START_MS) this.silence = 'stale';
    const reason = faultOf(frame.wire) ?? (fresh ? null : this.silence);
    this.show({ reason, frame: fresh ? frame : null, latest: frame, glimpsed: 0 });
    this.until = expiresAt;
    if (!fresh) return;
    this.arrival = frame.arrival;
    this.lease = new Lease(frame.bytes, expiresAt, this.repeats);
  }

  /** Adds occupied zones to what is known, until the next frame. */
  glimpse(zoneBits: number, now: number): void {
    const sight = this.at(now);
    if (now >= this.until) this.until = Infinity;
    this.show({ ...sight, glimpsed: sight.glimpsed | zoneBits });
  }

  /** No frame has come. One that has time left still counts. */
  hearNothing(now: number): void {
    this.repeats?.book();
    if (now >= this.until) this.silence = 'stale';
    else if (this.current.latest) return;
    this.lose(this.silence);
  }

  /** What was found out in another way is newer than the frame, however long that has left. */
  lose(reason: Blindness): void {
    if (reason === 'starting') [this.silence, this.firstAt] = [reason, undefined];
    const { current } = this;
    if (current.reason !== reason || current.latest || current.glimpsed) this.show(blind(reason));
    this.until = Infinity;
  }

  private show(sight: Sight): void {
    this.steady = false;
    this.lease?.end();
    this.lease = null;
    this.current = this.told = sight;
    this.unread = null;
  }

  private read(bytes: Buffer): void {
    const { reason, latest } = this.told;
    const arrival = this.arrival!;
    const receivedAt = Date.now() - Math.floor(performance.now() - arrival.at);
    const frame = new Frame(bytes, decodeHeader(bytes), arrival, latest!.noPreset, receivedAt);
    this.current = { reason, frame, latest: frame, glimpsed: 0 };
    this.unread = null;
  }
}
