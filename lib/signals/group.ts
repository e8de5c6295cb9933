import type { Nearest } from '../cloud/nearest';
import type { Alarm } from './alarm';
import type { Board } from './board';
import { type Details, type Detector, type Finding, type Member, stampOf } from './detector';
import type { Post } from './posts';
import { type Reading, type Reason, reasonOf, stateOf } from './rule';

/** Several signals as one: occupied if any is, else unknown if any is, else clear. */
export class GroupDetector implements Detector {
  readonly zones = 1;
  readonly watched = 1;
  circular = false;
  private readonly posts: Post[];
  private readonly readings: Reading[];
  private checkedVersion = -1;
  /** Whether the last look is over, and found every member with fresh data. */
  private settled = false;

  constructor(
    readonly name: string,
    private readonly topic: string,
    readonly members: readonly string[],
    private readonly board: Board,
  ) {
    this.posts = members.map((topic) => board.posts.of(topic));
    this.readings = members.map(() => 'starting');
  }

  look(now: number): Finding {
    const { board, members, posts } = this;
    if (this.checkedVersion !== board.version) this.circular = board.includes(members, this.topic);
    this.checkedVersion = board.version;
    this.settled = false;
    let unknown: Reason | null = null;
    let occupied = 0;
    for (let i = 0; i < posts.length; i++) {
      const reading = this.circular ? 'misconfigured' : board.posts.read(posts[i], now);
      this.readings[i] = reading;
      unknown ??= reasonOf(reading);
      if (reading === 'occupied') occupied = 1;
    }
    // A member may be occupied by a late frame, or be a group that is blind in part.
    const empty = unknown ?? (posts.every((post) => board.posts.valid(post)) ? 'clear' : 'stale');
    this.settled = empty === 'clear';
    return { occupied, empty, ageMs: 0 };
  }

  /** Takes up one member's change without asking the rest, if another keeps the group occupied. Else it needs a look. */
  absorb(index: number, now: number): boolean {
    const post = this.posts[index];
    if (!this.settled || this.checkedVersion !== this.board.version) return false;
    const reading = this.board.posts.read(post, now);
    if (!this.settled || stateOf(reading) === 'unknown' || !this.board.posts.valid(post)) return false;
    const first = this.readings.indexOf('occupied');
    if (first < 0 || (first === index && !this.readings.includes('occupied', index + 1))) return false;
    this.readings[index] = reading;
    return true;
  }

  /** As they were last looked at. */
  get states(): Member[] {
    return this.readings.map((reading, i) => ({
      topic: this.members[i],
      state: stateOf(reading),
      reason: reasonOf(reading),
    }));
  }

  /** The first member that makes the group what it is, unless that is clear. */
  get culprit(): { topic: string; reading: Reading } | null {
    const { readings } = this;
    const occupied = readings.indexOf('occupied');
    const i = occupied >= 0 ? occupied : readings.findIndex((reading) => reading !== 'clear');
    return i < 0 ? null : { topic: this.members[i], reading: readings[i] };
  }

  nearest(): Nearest | null {
    return this.board.nearest(this.members.filter((_, i) => this.readings[i] === 'occupied'));
  }

  range(): number | null {
    return this.circular ? null : this.board.posts.leastRange(this.posts);
  }

  details(known: boolean): Details {
    return { ...stampOf(null), nearest: known ? this.nearest() : null, members: this.states };
  }
}

/**
 * Keeps a group's alarm up to date, and times its delays. Its members check their own freshness when they are
 * asked, so here a timer may end an off-delay. Returns the function that stops it.
 */
export function watchGroup(
  board: Board,
  group: GroupDetector,
  alarm: Alarm,
  updated: () => void,
): () => void {
  let timer: NodeJS.Timeout | undefined;
  let timerAt = Infinity;
  const update = (): void => alarm.update(performance.now());
  const onTimer = (): void => {
    timerAt = Infinity;
    update();
  };
  let told: { version: number; reading: Reading; culprit: GroupDetector['culprit'] } | undefined;
  // Most looks, and most changes of a member, leave the group and its cause as they were.
  const tell = (): void => {
    const { culprit } = group;
    const sameCause = told?.culprit?.topic === culprit?.topic && told?.culprit?.reading === culprit?.reading;
    if (sameCause && told?.version === board.version && told.reading === alarm.reading) return;
    told = { version: board.version, reading: alarm.reading, culprit };
    updated();
  };
  // A PLC or another group may be the first to ask, so a delay can begin in any look.
  alarm.looked = () => {
    if (alarm.dueAt !== timerAt) {
      timerAt = alarm.dueAt;
      clearTimeout(timer);
      // A timer may fire a millisecond early.
      if (timerAt < Infinity) timer = setTimeout(onTimer, Math.max(0, timerAt - performance.now()) + 1);
    }
    tell();
  };
  let stops: (() => void)[] = [];
  // Members that the same deploy starts a moment later are not missing.
  const starting = setImmediate(() => {
    stops = group.members.map((topic, i) =>
      board.watch(topic, () => (group.absorb(i, performance.now()) ? tell() : update())),
    );
    update();
  });
  return () => {
    alarm.looked = undefined;
    clearImmediate(starting);
    clearTimeout(timer);
    for (const stop of stops) stop();
  };
}
