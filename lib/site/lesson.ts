import { AdarError } from '../errors';
import { cellAt, cellKey, type Echo, MAX_ECHOES, type Places } from './echoes';

const CELL = 0.08;
/** Jitter spreads one echo over the cubes whose points lie this near. */
const SPREAD = 0.1;
/** A lesson is cut into spells of at most a second. What counts is in how many a place echoes, not how often. */
const LEAST_SPELLS = 20;
/**
 * An echo is fixed if its first and last spell are `span` of the lesson apart, it is never away for more than
 * `gap` of it, and it is in `share` of the spells. Then it is not someone who stopped, or who came back.
 */
const FIXED = { span: 0.7, gap: 0.3, share: 0.6 };
/**
 * A faint echo is in fewer spells, and so is a busy path. The path is quiet for longer at a time. Of the longest
 * run only `runSpells` count, or someone who stood would need just a few stray echoes to be learned.
 */
const FAINT = { share: 0.4, gapSpells: 6, runSpells: 3 };
/** Each cube of an echo must last a little by itself, so that someone who brushes past does not make it larger. */
const PART = { share: 0.1, span: 0.4 };
const MAX_CELLS = 500_000;

interface Cell {
  /** Sums over its points. */
  x: number;
  y: number;
  z: number;
  points: number;
  frames: number;
  lastFrame: number;
  /** A bit for each spell with a point; how many those are, the first and the last. */
  spells: bigint;
  count: number;
  first: number;
  last: number;
}

const AROUND = [-1, 0, 1].flatMap((i) =>
  [-1, 0, 1].flatMap((j) => [-1, 0, 1].map((k) => cellKey(i, j, k) - cellKey(0, 0, 0))),
);

function isFixed(bits: bigint, spells: number): boolean {
  const text = bits.toString(2).padStart(spells, '0');
  const [gaps, runs] = ['1', '0'].map((bit) => text.split(bit).map(({ length }) => length));
  const [count, longest] = [gaps.length - 1, Math.max(...gaps)];
  const span = spells - gaps[0] - gaps[gaps.length - 1];
  if (span < FIXED.span * spells || longest > FIXED.gap * spells) return false;
  if (count / spells >= FIXED.share) return true;
  const stood = Math.max(0, Math.max(...runs) - FAINT.runSpells);
  return longest <= FAINT.gapSpells && (count - stood) / spells >= FAINT.share;
}

function restless(): AdarError {
  return new AdarError(
    'REJECTED',
    'the echoes are all over the place. Teach when the scene is empty and still.',
  );
}

/** Finds the fixed echoes in some frames: those that keep coming back, and not those of someone who passes. */
export class Lesson {
  frames = 0;
  private readonly cells = new Map<number, Cell>();
  private readonly planned: number;
  /** Only spells with a frame are counted. */
  private spells = 0;
  private current = -1;

  constructor(seconds: number) {
    this.planned = Math.max(LEAST_SPELLS, Math.ceil(seconds));
  }

  /** `progress` runs from 0 to 1 over the lesson. */
  add({ x, y, z }: Places, progress: number): void {
    const current = Math.min(this.planned - 1, Math.floor(progress * this.planned));
    if (current !== this.current) this.spells++;
    this.current = current;
    const [frame, spell] = [++this.frames, this.spells - 1];
    const bit = 1n << BigInt(spell);
    for (let i = 0; i < x.length; i++) {
      const key = cellAt(x[i], y[i], z[i], CELL);
      let cell = this.cells.get(key);
      if (!cell) {
        cell = {
          x: 0,
          y: 0,
          z: 0,
          points: 0,
          frames: 0,
          lastFrame: 0,
          spells: 0n,
          count: 0,
          first: spell,
          last: -1,
        };
        this.cells.set(key, cell);
      }
      cell.x += x[i];
      cell.y += y[i];
      cell.z += z[i];
      cell.points++;
      if (cell.lastFrame !== frame) cell.frames++;
      cell.lastFrame = frame;
      if (cell.last === spell) continue;
      cell.last = spell;
      cell.spells |= bit;
      cell.count++;
    }
    if (this.cells.size > MAX_CELLS) throw restless();
  }

  echoes(): Echo[] {
    const { spells, frames } = this;
    const echoes: Echo[] = [];
    for (const [key, { x, y, z, points, count, first, last, frames: met }] of this.cells) {
      if (count < PART.share * spells || last - first + 1 < PART.span * spells) continue;
      const echo = { x: x / points, y: y / points, z: z / points, rate: met / frames };
      if (count < spells && !isFixed(this.spellsAround(key, echo), spells)) continue;
      if (echoes.push(echo) > MAX_ECHOES) throw restless();
    }
    return echoes;
  }

  private spellsAround(key: number, { x, y, z }: Echo): bigint {
    let spells = 0n;
    for (const step of AROUND) {
      const other = this.cells.get(key + step);
      if (!other) continue;
      const { points } = other;
      const square = (other.x / points - x) ** 2 + (other.y / points - y) ** 2 + (other.z / points - z) ** 2;
      if (square <= SPREAD * SPREAD) spells |= other.spells;
    }
    return spells;
  }
}
