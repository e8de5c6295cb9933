import { mkdir, readFile, rename } from 'node:fs/promises';
import { dirname } from 'node:path';
import { isMissing } from '../disk/missing';
import { replaceFile } from '../disk/replace';
import { messageOf } from '../errors';
import { type Counts, decodeCounts, encodeCounts, type SavedCounts } from './counts-file';

/** An SD card wears with each write. The idle one bounds the time that a power cut makes look blind. */
const WRITE_MS = { busy: 30_000, idle: 15 * 60_000 };

const ZERO: Counts = { in: 0, out: 0, blindMs: 0 };

/** What is not on the disk yet, by path. So a deploy neither waits for a slow disk nor loses counts to a bad one. */
const unwritten = new Map<string, SavedCounts>();

/** Keeps one counter's counts through deploys and restarts, with few writes. */
export class CountsStore {
  private timer: NodeJS.Timeout | undefined;
  private state: 'resting' | 'changed' | 'ready' | 'closed' = 'ready';
  private failing = false;
  /** A file that could be neither read nor put aside must not be overwritten. */
  private mayWrite = true;

  constructor(
    private readonly path: string,
    private readonly present: () => Counts,
    private readonly complain: (message: string) => void,
  ) {}

  /** The time since they were saved counts as blind. */
  async load(): Promise<Counts> {
    const saved = unwritten.get(this.path) ?? (await this.read());
    this.rest(0);
    if (!saved) return { ...ZERO };
    return { in: saved.in, out: saved.out, blindMs: saved.blindMs + Math.max(0, Date.now() - saved.savedAt) };
  }

  /** Writes at once after a quiet time, and else when the pause after the last write is over. */
  changed(): void {
    if (this.state === 'ready') void this.write();
    else if (this.state === 'resting') this.state = 'changed';
  }

  /** Never fails: a failure is told once, and tried again later. */
  async write(): Promise<void> {
    const { path } = this;
    if (!this.mayWrite) return;
    const saved = { ...this.present(), savedAt: Date.now() };
    unwritten.set(path, saved);
    if (this.state !== 'closed') this.rest(WRITE_MS.busy);
    try {
      await mkdir(dirname(path), { recursive: true });
      // Newer counts have overtaken these.
      if (unwritten.get(path) !== saved) return;
      await replaceFile(path, encodeCounts(saved));
      if (unwritten.get(path) === saved) unwritten.delete(path);
      this.failing = false;
    } catch (error) {
      if (!this.failing)
        this.complain(
          `The counts cannot be saved, and a restart would lose them. ${path}: ${messageOf(error)}`,
        );
      this.failing = true;
      if (this.state === 'resting') this.state = 'changed';
    }
  }

  /** Ends without a write, for a counter that never took its counts over. */
  abandon(): void {
    this.state = 'closed';
    clearTimeout(this.timer);
  }

  close(): Promise<void> {
    this.abandon();
    return this.write();
  }

  private rest(ms: number): void {
    const wake = (): void => {
      if (this.state === 'changed') return void this.write();
      this.state = 'ready';
      this.timer = setTimeout(() => void this.write(), WRITE_MS.idle - ms);
    };
    clearTimeout(this.timer);
    this.state = 'resting';
    if (ms === 0) wake();
    else this.timer = setTimeout(wake, ms);
  }

  private async read(): Promise<SavedCounts | null> {
    try {
      return decodeCounts(await readFile(this.path));
    } catch (error) {
      if (isMissing(error)) return null;
      const aside = `${this.path}.unread-${Date.now()}`;
      const refusal = await rename(this.path, aside).catch((failure: unknown) => failure);
      // The counter before a quick deploy has put it aside already.
      if (isMissing(refusal)) return null;
      this.mayWrite = !refusal;
      const fate = this.mayWrite ? `It is kept as ${aside}.` : 'It is left as it is, and nothing is saved.';
      this.complain(
        `The saved counts cannot be read, so counting starts from 0. ${this.path}: ${messageOf(error)}. ${fate}`,
      );
      return null;
    }
  }
}
