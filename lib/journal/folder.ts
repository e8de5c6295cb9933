/** The files of the journals in a folder: one for each journal and UTC day. */
import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { isMissing } from '../disk/missing';
import { DAY_MS } from './calendar';
import { firstHeader } from './day-file';

export interface DayFile {
  /** The journal's ID, as it stands in a file name. */
  stem: string;
  /** When the day begins. */
  day: number;
  path: string;
}

const NAME = /^(.+)_(\d{4}-\d\d-\d\d)\.jsonl$/;

/** No ID can be a path or upset Windows, and no two become one. */
export function stemOf(id: string): string {
  return id.replace(/[^A-Za-z0-9-]/g, (character) => `_${character.charCodeAt(0).toString(16)}_`);
}

export function pathOf(directory: string, stem: string, day: number): string {
  return join(directory, `${stem}_${new Date(day).toISOString().slice(0, 10)}.jsonl`);
}

/** The oldest first. Without a `stem`, those of all journals. */
export async function listDays(directory: string, stem?: string): Promise<DayFile[]> {
  const found = await readdir(directory, { withFileTypes: true }).catch((error: unknown) => {
    if (isMissing(error)) return [];
    throw error;
  });
  const files = found.flatMap((file): DayFile[] => {
    const [, own, date] = NAME.exec(file.name) ?? [];
    const day = Date.parse(date);
    const wanted = !Number.isNaN(day) && (stem ?? own) === own && !file.isDirectory();
    return wanted ? [{ stem: own, day, path: join(directory, file.name) }] : [];
  });
  return files.sort((a, b) => a.day - b.day);
}

/** A file is a journal's own only if it names that journal and its own day, so a copy or a renamed file is safe. */
export async function deleteBefore(directory: string, id: string, limit: number): Promise<void> {
  for (const { day, path } of await listDays(directory, stemOf(id))) {
    if (day + DAY_MS > limit) return;
    const header = await firstHeader(path).catch(() => null);
    if (header?.journal === id && header.at >= day && header.at < day + DAY_MS)
      await rm(path, { force: true });
  }
}
