import { Cells, EMPTY_CELL } from '../sensor/cell';
import type { Reading } from './rule';
import { type Signal, type Warrant, worse } from './signal';

/** A topic's row in `Posts`. It outlasts the topic's signals, so that a reader may keep it through deploys. */
export type Post = number;

/**
 * What the board's topics read. Each read asks a topic's signals, or checks the warrant of the last answer.
 *
 * A PLC or a group reads hundreds at a time, and fetching an object for each from memory would cost more than
 * all the rest. So they are rows of a table.
 */
export class Posts {
  private readonly rows = new Map<string, Post>();
  /** These lists are replaced and never changed, so that one may be walked while it loses an item. */
  private readonly signals: (readonly Signal[])[] = [];
  private readonly watchers: (readonly (() => void)[])[] = [];
  // As of the last `read`.
  private readonly readings: Reading[] = [];
  private readonly validity: boolean[] = [];
  private readonly warrants: (Warrant | null)[] = [];
  private readonly untils = new Cells();
  private readonly ranges = new Cells();

  of(topic: string): Post {
    const known = this.rows.get(topic);
    if (known !== undefined) return known;
    const post = this.rows.size;
    this.rows.set(topic, post);
    this.signals[post] = [];
    this.watchers[post] = [];
    this.readings[post] = 'stopped';
    this.validity[post] = false;
    this.warrant(post, null);
    return post;
  }

  /** Makes no row for a topic that has none. */
  find(topic: string): Post | undefined {
    return this.rows.get(topic);
  }

  signalsOf(post: Post): readonly Signal[] {
    return this.signals[post];
  }

  setSignals(post: Post, signals: readonly Signal[]): void {
    this.signals[post] = signals;
    this.changed(post);
  }

  read(post: Post, now: number): Reading {
    return now < this.untils.valueAt(post) ? this.readings[post] : this.ask(post, now);
  }

  /** As of the last `read`: whether all its data is fresh. */
  valid(post: Post): boolean {
    return this.validity[post];
  }

  /** As of the last `read`, if that was occupied. */
  range(post: Post): number | null {
    const range = this.ranges.valueAt(post);
    if (range >= 0) return range;
    const warrant = this.warrants[post];
    if (warrant) return warrant.lease.range(warrant.zones);
    return leastOf(this.signals[post], (signal) =>
      signal.reading === 'occupied' ? signal.range() : Infinity,
    );
  }

  /** As of their last `read`: the least range of the occupied ones. */
  leastRange(posts: readonly Post[]): number | null {
    return leastOf(posts, (post) => (this.readings[post] === 'occupied' ? this.range(post) : Infinity));
  }

  /** Calls `watcher` when the topic may read otherwise. Returns the function that ends that. */
  watch(post: Post, watcher: () => void): () => void {
    const { watchers } = this;
    watchers[post] = [...watchers[post], watcher];
    return () => void (watchers[post] = watchers[post].filter((other) => other !== watcher));
  }

  changed(post: Post): void {
    this.warrant(post, null);
    for (const watcher of this.watchers[post]) watcher();
  }

  private ask(post: Post, now: number): Reading {
    const signals = this.signals[post];
    let reading: Reading = signals.length > 0 ? 'clear' : 'stopped';
    for (const signal of signals) reading = worse(reading, signal.readingAt(now));
    this.validity[post] = signals.length > 0 && signals.every((signal) => signal.valid);
    const alone = signals.length === 1 && signals === this.signals[post];
    this.warrant(post, (alone && signals[0].warrant) || null);
    return (this.readings[post] = reading);
  }

  private warrant(post: Post, warrant: Warrant | null): void {
    this.warrants[post] = warrant;
    this.untils.set(post, warrant?.lease.until ?? EMPTY_CELL);
    this.ranges.set(post, warrant?.lease.rangeCell(warrant.zones) ?? EMPTY_CELL);
  }
}

/** Null if any has no point to show, as in an off-delay, since what it lost sight of may be the nearest. */
function leastOf<T>(parts: readonly T[], rangeOf: (part: T) => number | null): number | null {
  let least = Infinity;
  for (const part of parts) {
    const range = rangeOf(part);
    if (range === null) return null;
    least = Math.min(least, range);
  }
  return least < Infinity ? least : null;
}
