const BEAT_MS = 100;

/** Those that wait for one beat, and their timer. */
interface Beat {
  at: number;
  sleepers: Set<Wakeup>;
  timer: NodeJS.Timeout;
}

const beats = new Map<number, Beat>();

function waitMs(at: number, now: number): number {
  return Math.max(0, Math.ceil(at - now));
}

/** One timer that can be set again and again. Times are monotonic milliseconds. */
export class Wakeup {
  /** When it is set for. */
  at = Infinity;
  private timer: NodeJS.Timeout | undefined = undefined;
  private beat: Beat | undefined = undefined;

  constructor(private readonly wake: () => void) {}

  set(at: number, now: number): void {
    this.cancel();
    this.at = at;
    this.timer = setTimeout(this.wake, waitMs(at, now));
  }

  /** It may wake a little sooner, together with others, so that hundreds of sensors need few timers. */
  setBy(latest: number, now: number): void {
    const at = Math.floor(latest / BEAT_MS) * BEAT_MS;
    if (at < now + BEAT_MS) return this.set(latest, now);
    this.cancel();
    this.at = at;
    this.beat = beats.get(at) ?? Wakeup.newBeat(at, now);
    this.beat.sleepers.add(this);
  }

  cancel(): void {
    const { beat, timer } = this;
    this.beat = this.timer = undefined;
    if (timer) clearTimeout(timer);
    if (!beat?.sleepers.delete(this) || beat.sleepers.size > 0) return;
    clearTimeout(beat.timer);
    beats.delete(beat.at);
  }

  private static newBeat(at: number, now: number): Beat {
    const sleepers = new Set<Wakeup>();
    const ring = (): void => {
      beats.delete(at);
      for (const sleeper of sleepers) {
        sleeper.beat = undefined;
        sleeper.wake();
      }
    };
    const beat = { at, sleepers, timer: setTimeout(ring, waitMs(at, now)) };
    beats.set(at, beat);
    return beat;
  }
}
