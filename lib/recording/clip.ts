import { basename } from 'node:path';
import { messageOf } from '../errors';
import { ClipFile } from './clip-file';
import { ClipEncoder } from './encoder';
import { type ClipInfo, FORMAT_VERSION } from './format';
import { type Entry, MAX_HISTORY_BYTES, sizeOf } from './history';

export interface ClipSummary {
  path: string;
  frames: number;
  bytes: number;
  startedAt: number;
  endedAt: number;
}

type Origin = Omit<ClipInfo, 'formatVersion' | 'fileName' | 'startedAt'>;

/** Encoding stops for a write after this much, which lets the event loop read the sensors. */
const SLICE_BYTES = 64 * 1024;
const MAX_QUEUED_BYTES = 2 * MAX_HISTORY_BYTES;

/** One clip being written. Adding to it only queues, so no caller waits for the disk. */
export class Clip {
  readonly written: Promise<ClipSummary>;
  path: string | undefined;
  private queue: Entry[] = [];
  private queuedBytes = 0;
  private overflowed = false;
  private wake: (() => void) | undefined;
  /** Fixed once, so that a jump of the wall clock makes no gap in the clip. */
  private readonly epochOffset = Date.now() - performance.now();

  /** `entries` holds at least one. */
  constructor(directory: string, info: Origin, entries: Entry[]) {
    entries.forEach((entry) => this.add(entry));
    this.written = this.write(directory, info, Math.floor(entries[0].at + this.epochOffset)).catch(
      (error: unknown) => {
        const message = `cannot write a clip to ${directory} (${messageOf(error)}). Check the disk's space and permissions.`;
        throw Object.assign(new Error(message), { code: (error as NodeJS.ErrnoException).code });
      },
    );
  }

  /** An `end` entry completes the file. */
  add(entry: Entry): void {
    this.overflowed ||= this.queuedBytes > MAX_QUEUED_BYTES;
    if (this.overflowed) return;
    this.queue.push(entry);
    this.queuedBytes += sizeOf(entry);
    this.wake?.();
  }

  private async write(directory: string, info: Origin, startedAt: number): Promise<ClipSummary> {
    const file = await ClipFile.create(directory, info.sensor.name, Date.now());
    this.path = file.path;
    try {
      const encoder = new ClipEncoder(file);
      await encoder.start({
        formatVersion: FORMAT_VERSION,
        fileName: basename(file.path),
        startedAt,
        ...info,
      });
      const { frames, endedAt } = await this.drain(encoder, file);
      await encoder.end();
      await file.finish();
      return { path: file.path, frames, bytes: Number(file.position()), startedAt, endedAt };
    } catch (error) {
      await file.abandon();
      throw error;
    }
  }

  private async drain(encoder: ClipEncoder, file: ClipFile): Promise<{ frames: number; endedAt: number }> {
    for (let frames = 0; ;) {
      const batch = this.queue;
      this.queue = [];
      for (const entry of batch) {
        const epochMs = entry.at + this.epochOffset;
        await encoder.add(entry, epochMs);
        this.queuedBytes -= sizeOf(entry);
        if (entry.kind === 'frame') frames++;
        if (entry.kind === 'end') return { frames, endedAt: Math.ceil(epochMs) };
        if (file.pendingBytes >= SLICE_BYTES) await file.flush();
      }
      await file.flush();
      if (this.queue.length > 0) continue;
      if (this.overflowed) throw new Error('the disk is too slow for the frames');
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
  }
}
