/** Background files. Every later release must open version 1: see test/fixtures/background-v1.json. */
import { access, constants, mkdir, open, readFile, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { crc32 } from 'node:zlib';
import { isMissing } from '../disk/missing';
import { replaced, replaceFile } from '../disk/replace';
import { watchFile } from '../disk/watch';
import { asError, invalid, messageOf } from '../errors';
import { isRecord } from '../input/fields';
import { parseJson } from '../input/json';
import { MAX_ECHOES, type Taught } from './echoes';

const FORMAT = 'adar-background';
const VERSION = 1;
const MAX_FILE_BYTES = 5 * 1024 * 1024;
const HEAD_BYTES = 1024;
const FOREIGN = 'it is not a background file';

/** x, y and z in millimetres, and the rate in thousandths. */
type Row = [number, number, number, number];

function isRow(row: unknown): row is Row {
  if (!Array.isArray(row) || row.length !== 4 || !row.every(Number.isInteger)) return false;
  const [x, y, z, rate] = row as Row;
  return Math.max(Math.abs(x), Math.abs(y), Math.abs(z)) <= 32768 && rate >= 1 && rate <= 1000;
}

/** Over the values and not the text, so that an editor or git may change the line ends. */
function checksumOf(serialNumber: unknown, rows: unknown): number {
  return crc32(JSON.stringify([serialNumber, rows]));
}

export function encodeBackground({ serialNumber, learnedAt, seconds, frames, echoes }: Taught): string {
  const rows = echoes.map(({ x, y, z, rate }) => [
    ...[x, y, z].map((metres) => Math.round(metres * 1000)),
    Math.max(1, Math.round(rate * 1000)),
  ]);
  const head = { format: FORMAT, version: VERSION, serialNumber, learnedAt, seconds, frames };
  const text = JSON.stringify({ ...head, checksum: checksumOf(serialNumber, rows), echoes: rows });
  return `${text.replace(/\[(?=[\d-])/g, '\n[')}\n`;
}

export function decodeBackground(bytes: Buffer): Taught {
  const file = parseJson(bytes, 'it');
  if (!isRecord(file) || file.format !== FORMAT) throw invalid(FOREIGN);
  const { version, serialNumber, learnedAt, seconds, frames, checksum, echoes } = file;
  if (typeof version === 'number' && version > VERSION)
    throw invalid(`it has format version ${version}, from a newer release, and this one reads ${VERSION}`);
  const facts = { serialNumber, learnedAt, seconds, frames };
  if (
    version !== VERSION ||
    !Object.values(facts).every(Number.isFinite) ||
    !Array.isArray(echoes) ||
    echoes.length > MAX_ECHOES ||
    !echoes.every(isRow) ||
    checksum !== checksumOf(serialNumber, echoes)
  )
    throw invalid('it is damaged, or was edited');
  return {
    ...(facts as Omit<Taught, 'echoes'>),
    echoes: echoes.map(([x, y, z, rate]) => ({ x: x / 1000, y: y / 1000, z: z / 1000, rate: rate / 1000 })),
  };
}

export async function loadBackground(path: string): Promise<Taught> {
  try {
    await replaced(path);
    const file = await stat(path);
    if (!file.isFile() || file.size > MAX_FILE_BYTES) throw invalid(FOREIGN);
    return decodeBackground(await readFile(path));
  } catch (error) {
    throw new Error(
      isMissing(error)
        ? `No background has been taught. There is no file ${path}: use "Teach empty" in the sensor's dialog.`
        : `The background file cannot be used. ${path}: ${messageOf(error)}. Teach the empty scene again.`,
      { cause: error },
    );
  }
}

export function watchBackgroundFile(path: string, report: (outcome: Taught | Error) => void): () => void {
  // A share that was away, or a process that was out of handles, must not leave regions unknown for good.
  const systemFailed = (outcome: Taught | Error): boolean =>
    outcome instanceof Error && isRecord(outcome.cause) && 'errno' in outcome.cause;
  return watchFile(path, () => loadBackground(path).catch(asError), report, systemFailed);
}

/** A torn background still begins as one, or holds nothing. Zero bytes are left out, which also reads UTF-16. */
async function holdsOtherData(path: string): Promise<boolean> {
  if (!(await stat(path)).isFile()) return true;
  const file = await open(path);
  const { buffer } = await file.read(Buffer.alloc(HEAD_BYTES)).finally(() => file.close());
  const head = buffer.toString('latin1').replace(/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)|[\0\s]/g, '');
  const mark = `"format":"${FORMAT}"`;
  return !head.includes(mark) && !`{${mark}`.startsWith(head);
}

/** Makes the folder, and throws if the file cannot be written or is somebody else's. */
export async function prepareBackgroundFile(path: string): Promise<void> {
  let taken: boolean;
  try {
    await mkdir(dirname(path), { recursive: true });
    await access(dirname(path), constants.W_OK);
    taken = await holdsOtherData(path);
  } catch (error) {
    if (isMissing(error) && (await stat(dirname(path)).catch(() => null))?.isDirectory()) return;
    throw invalid(`cannot write ${path}: ${messageOf(error)}`);
  }
  if (taken) throw invalid(`${path} exists and is not a background file. Choose another name.`);
}

export async function saveBackground(path: string, taught: Taught): Promise<void> {
  await prepareBackgroundFile(path);
  await replaceFile(path, encodeBackground(taught)).catch((error: unknown) => {
    throw new Error(`cannot write ${path}: ${messageOf(error)}`);
  });
}
