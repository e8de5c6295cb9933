import { lstat, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { CLIP_NAME } from './clip-file';
import { readClipInfo } from './reader';

interface Kept {
  path: string;
  bytes: number;
  startedAt: number;
}

/**
 * Deletes one recorder's oldest clips. A file is its own only if the metadata inside names this recorder
 * and the file's present name, so a copy or a renamed clip is safe.
 */
export class Retention {
  /** When each file was started, or null if it is not ours. Saves reading every header after every clip. */
  private verdicts = new Map<string, number | null>();

  constructor(
    private readonly directory: string,
    private readonly recorder: string,
    private readonly maxBytes: number,
  ) {}

  async prune(spare: (path: string) => boolean): Promise<void> {
    const clips = await this.list();
    let total = clips.reduce((sum, clip) => sum + clip.bytes, 0);
    for (const clip of clips.sort((a, b) => a.startedAt - b.startedAt)) {
      if (total <= this.maxBytes) return;
      if (spare(clip.path)) continue;
      await rm(clip.path, { force: true });
      total -= clip.bytes;
    }
  }

  private async list(): Promise<Kept[]> {
    const verdicts = new Map<string, number | null>();
    const clips: Kept[] = [];
    for (const name of await readdir(this.directory)) {
      const path = join(this.directory, name);
      const file = CLIP_NAME.test(name) ? await lstat(path).catch(() => null) : null;
      if (!file?.isFile()) continue;
      const version = [name, file.ino, file.size, file.mtimeMs].join();
      const known = this.verdicts.get(version);
      const startedAt = known === undefined ? await this.startOf(path, name) : known;
      verdicts.set(version, startedAt);
      if (startedAt !== null) clips.push({ path, bytes: file.size, startedAt });
    }
    this.verdicts = verdicts;
    return clips;
  }

  private async startOf(path: string, name: string): Promise<number | null> {
    const info = await readClipInfo(path).catch(() => null);
    return info?.recorder === this.recorder && info.fileName === name ? info.startedAt : null;
  }
}
