import type { Frame } from './frame';

const MAX_FRAMES = 64;

/** Frames for a `for await` loop. A loop that falls behind loses the oldest ones, counted in `dropped`. */
export class FrameQueue implements AsyncIterableIterator<Frame> {
  dropped = 0;
  private readonly frames: Frame[] = [];
  private readonly readers: ((result: IteratorResult<Frame>) => void)[] = [];
  private ended = false;

  /** @internal */
  constructor(private readonly release: () => void) {}

  /** @internal */
  readonly push = (frame: Frame): void => {
    const reader = this.readers.shift();
    if (reader) return reader({ value: frame, done: false });
    if (this.frames.push(frame) <= MAX_FRAMES) return;
    this.frames.shift();
    this.dropped++;
  };

  next(): Promise<IteratorResult<Frame>> {
    const frame = this.frames.shift();
    if (frame) return Promise.resolve({ value: frame, done: false });
    return this.ended ? this.return() : new Promise((resolve) => this.readers.push(resolve));
  }

  return(): Promise<IteratorResult<Frame>> {
    const done = { value: undefined, done: true } as const;
    if (!this.ended) this.release();
    this.ended = true;
    this.frames.length = 0;
    for (const reader of this.readers.splice(0)) reader(done);
    return Promise.resolve(done);
  }

  [Symbol.asyncIterator](): this {
    return this;
  }
}
