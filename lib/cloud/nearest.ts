import type { PointColumns } from '../protocol/frame';
import type { Vector } from './pose';

export interface Nearest extends Vector {
  /** From the sensor, whichever axes the point is given on. */
  range: number;
}

export function rangeOf({ x, y, z }: PointColumns, i: number): number {
  return Math.sqrt(x[i] * x[i] + y[i] * y[i] + z[i] * z[i]);
}

export function indicesWhere(count: number, passes: (i: number) => boolean): number[] {
  const indices: number[] = [];
  for (let i = 0; i < count; i++) if (passes(i)) indices.push(i);
  return indices;
}

/** The nearest of some points, with its coordinates taken from `shown`. */
export function nearestOf(sensor: PointColumns, indices: readonly number[], shown = sensor): Nearest | null {
  let nearest = -1;
  let range = Infinity;
  for (const i of indices) {
    const candidate = rangeOf(sensor, i);
    if (candidate < range) {
      nearest = i;
      range = candidate;
    }
  }
  return nearest < 0 ? null : { x: shown.x[nearest], y: shown.y[nearest], z: shown.z[nearest], range };
}
