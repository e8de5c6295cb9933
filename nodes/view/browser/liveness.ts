/** The view goes grey this long after the last snapshot. */
const SILENCE_MS = 1500;
/** A delay that stays the same for this long is a clock that stood still, as a suspended gateway's does. */
const NEW_CLOCK_MS = 30_000;

/**
 * Tells live snapshots from the others: a dashboard replays its last message to a new page, however old, and
 * a slow connection delivers a queue.
 */
export class Liveness {
  private clockMs: number | undefined;
  private baseline = Infinity;
  private liveUntil = -Infinity;
  private late: { since: number; offset: number } | undefined;

  /** Takes a snapshot's clock, and returns how much longer the view may show it as live. */
  judge(clockMs: number, now: number): number {
    const offset = now - clockMs;
    if (this.clockMs === undefined || clockMs < this.clockMs) {
      this.baseline = offset;
      this.liveUntil = -Infinity;
    } else if (clockMs > this.clockMs) {
      this.follow(offset, now);
      this.liveUntil = now + SILENCE_MS - (offset - this.baseline);
    }
    this.clockMs = clockMs;
    return Math.max(0, this.liveUntil - now);
  }

  private follow(offset: number, now: number): void {
    this.baseline = Math.min(this.baseline, offset);
    if (offset - this.baseline < SILENCE_MS / 4) this.late = undefined;
    else if (!this.late || Math.abs(offset - this.late.offset) > SILENCE_MS / 4)
      this.late = { since: now, offset };
    else if (now - this.late.since > NEW_CLOCK_MS) this.baseline = offset;
  }
}
