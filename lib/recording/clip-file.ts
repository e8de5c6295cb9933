import { type FileHandle, mkdir, open, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { IWritable } from '@mcap/core';

export const CLIP_NAME = /_\d{4}-\d\d-\d\dT\d\d-\d\d-\d\d\.\d{3}Z(-\d+)?\.mcap$/;

/** Letters, digits and dashes only, so that no name can be a path or upset Windows. */
function stemOf(label: string, epochMs: number): string {
  const name = [...label.replace(/[^\p{L}\p{N}-]+/gu, '_').replace(/^[_-]+|_+$/g, '')].slice(0, 40).join('');
  return `${name || 'adar'}_${new Date(epochMs).toISOString().replaceAll(':', '-')}`;
}

/** A new file that collects the writer's many small pieces, and writes them when told. */
export class ClipFile implements IWritable {
  pendingBytes = 0;
  private pending: Buffer[] = [];
  private length = 0;

  private constructor(
    private readonly handle: FileHandle,
    readonly path: string,
  ) {}

  /** Never replaces a file. */
  static async create(directory: string, label: string, epochMs: number): Promise<ClipFile> {
    await mkdir(directory, { recursive: true });
    for (let attempt = 1; ; attempt++) {
      const path = join(directory, `${stemOf(label, epochMs)}${attempt > 1 ? `-${attempt}` : ''}.mcap`);
      try {
        return new ClipFile(await open(path, 'wx'), path);
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'EEXIST' || attempt === 100) throw error;
      }
    }
  }

  position(): bigint {
    return BigInt(this.length);
  }

  write(bytes: Uint8Array): Promise<void> {
    // The writer reuses its buffer.
    this.pending.push(Buffer.from(bytes));
    this.pendingBytes += bytes.length;
    this.length += bytes.length;
    return Promise.resolve();
  }

  async flush(): Promise<void> {
    if (this.pendingBytes === 0) return;
    const bytes = Buffer.concat(this.pending);
    this.pending = [];
    this.pendingBytes = 0;
    await this.handle.writeFile(bytes);
  }

  async finish(): Promise<void> {
    await this.flush();
    await this.handle.datasync();
    await this.handle.close();
  }

  /** After a failure. What reached the disk stays, since it still replays; an empty file does not. */
  async abandon(): Promise<void> {
    const size = await this.handle.stat().then(
      (file) => file.size,
      () => null,
    );
    await this.handle.close().catch(() => undefined);
    if (size === 0) await rm(this.path).catch(() => undefined);
  }
}
