/** Lets events pass at no more than a rate. It keeps to a schedule, so 50 Hz in gives a true 10 Hz out. */
export class RateLimit {
  private readonly intervalMs: number;
  private due = -Infinity;

  /** 0 Hz is no limit. */
  constructor(hertz: number) {
    this.intervalMs = hertz > 0 ? 1000 / hertz : 0;
  }

  allows(now: number): boolean {
    if (now < this.due) return false;
    this.due = (now - this.due < this.intervalMs ? this.due : now) + this.intervalMs;
    return true;
  }
}
