import type { Board } from '../signals/board';
import type { Post, Posts } from '../signals/posts';
import { type Reading, reasonOf } from '../signals/rule';
import { CLEAR_BIT, COUNTER_STEP_MS, HIGHEST, KNOWN_BIT, REASON_NUMBERS, REGISTERS } from './map';
import type { Memory } from './requests';

/** Where data is missing, something may be nearer than what is seen. */
function distanceOf(posts: Posts, post: Post, reading: Reading): number {
  if (reading === 'clear') return HIGHEST;
  const range = reading === 'occupied' && posts.valid(post) ? posts.range(post) : null;
  return range === null ? 0 : Math.max(1, Math.min(HIGHEST - 1, Math.round(range * 1000)));
}

/** Signals as a PLC's memory. Only the counts are kept; all else is asked of the board for each request. */
export class SignalImage implements Memory {
  readonly bitCount: number;
  readonly registerCount: number;
  private readonly posts: Post[];
  private readonly intrusions: number[];
  private readonly stops: (() => void)[];

  constructor(
    private readonly board: Board,
    topics: readonly string[],
    private readonly clock = () => performance.now(),
  ) {
    this.bitCount = topics.length;
    this.registerCount = topics.length * REGISTERS.length;
    this.posts = topics.map((topic) => board.posts.of(topic));
    this.intrusions = topics.map(() => 0);
    this.stops = topics.map((topic, i) => {
      let inside = false;
      // An intrusion that lasts through a blind spell is still one.
      const count = (): void => {
        const reading = board.posts.read(this.posts[i], clock());
        if (reading === 'occupied' && !inside) this.intrusions[i] = (this.intrusions[i] + 1) & HIGHEST;
        inside = reading === 'occupied' || (inside && reading !== 'clear');
      };
      count();
      return board.watch(topic, count);
    });
  }

  bits(start: number, count: number): boolean[] {
    const now = this.clock();
    return this.posts.slice(start, start + count).map((post) => this.board.posts.read(post, now) === 'clear');
  }

  registers(start: number, count: number): number[] {
    const now = this.clock();
    const counter = (Math.floor(now / COUNTER_STEP_MS) & 0x7f) << 8;
    const { posts } = this.board;
    const values: number[] = [];
    for (let i = Math.floor(start / REGISTERS.length); i * REGISTERS.length < start + count; i++) {
      const post = this.posts[i];
      const reading = posts.read(post, now);
      const reason = reasonOf(reading);
      const word = (reading === 'clear' ? CLEAR_BIT : 0) | (reason ? 0 : KNOWN_BIT) | counter;
      values.push(
        word,
        reason ? REASON_NUMBERS[reason] : 0,
        distanceOf(posts, post, reading),
        this.intrusions[i],
      );
    }
    const skipped = start % REGISTERS.length;
    return values.slice(skipped, skipped + count);
  }

  close(): void {
    for (const stop of this.stops) stop();
  }
}
