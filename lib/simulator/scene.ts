import type { Point } from '../protocol/frame';
import { type Generation, NO_PRESET_BIT, ZONE_BITS, ZONES } from '../protocol/names';
import { Outline } from '../zones/polygon';
import type { Preset } from '../zones/presets';

/** A ball of echoes, on the sensor's axes. */
export interface SceneObject {
  x: number;
  y: number;
  z: number;
  radius: number;
  points: number;
  strength: number;
}

/** The sensor hangs a metre above the floor and faces a wall. */
const FLOOR_Y = -1;
const WALL_Z = 3.8;
const WALK = { farZ: 3.4, nearZ: 0.6, periodS: 12 };

/** Evenly spread and the same in every frame, so that the room stands still. */
function spread(i: number, dimension: 0 | 1): number {
  return (0.5 + i * (dimension === 0 ? 0.7548776662 : 0.569840291)) % 1;
}

function echo(x: number, y: number, z: number, strength: number): Point {
  return { x, y, z, strength, classification: 0 };
}

export function room(count: number): Point[] {
  return Array.from({ length: count }, (_, i) => {
    const [u, v] = [spread(i, 0), spread(i, 1)];
    return i % 5 < 3
      ? echo(u * 4 - 2, FLOOR_Y, 0.8 + v * 2.9, 300)
      : echo(u * 4 - 2, FLOOR_Y + v * 2.2, WALL_Z, 2400);
  });
}

/** A person who walks from the wall up to the sensor and back. */
export function walker(seconds: number, count: number): Point[] {
  const phase = (2 * Math.PI * seconds) / WALK.periodS;
  const z = WALK.nearZ + ((WALK.farZ - WALK.nearZ) * (1 + Math.cos(phase))) / 2;
  const x = 0.35 * Math.sin(phase);
  return Array.from({ length: count }, (_, i) => {
    const height = 0.25 + 1.5 * spread(i, 0);
    const angle = (spread(i, 1) - 0.5) * Math.PI;
    const girth = height > 1.5 ? 0.09 : 0.2;
    return echo(x + girth * Math.sin(angle), FLOOR_Y + height, z - 0.6 * girth * Math.cos(angle), 1200);
  });
}

export function ball({ x, y, z, radius, points, strength }: SceneObject): Point[] {
  return Array.from({ length: points }, (_, i) => {
    // The first point is the centre, so that an object placed in a zone is in it however small the zone.
    const r = i === 0 ? 0 : radius;
    const up = spread(i, 0) * 2 - 1;
    const around = spread(i, 1) * 2 * Math.PI;
    const ring = r * Math.sqrt(1 - up * up);
    return echo(x + ring * Math.cos(around), y + r * up, z + ring * Math.sin(around), strength);
  });
}

const outlines = new WeakMap<object, Outline>();

/** Sets each point's classification, and returns the zones that hold a point. */
export function classify(points: Point[], preset: Preset | undefined, generation: Generation): number {
  if (!preset) {
    for (const point of points) point.classification = generation === 'v1' ? NO_PRESET_BIT : 0;
    return 0;
  }
  let zoneBits = 0;
  for (const zone of ZONES) {
    const prism = preset[zone];
    if (!prism) continue;
    const outline = outlines.get(prism) ?? new Outline(prism.corners);
    outlines.set(prism, outline);
    for (const point of points) {
      if (point.y < prism.min || point.y > prism.max || !outline.contains(point.x, point.z)) continue;
      point.classification |= ZONE_BITS[zone];
      zoneBits |= ZONE_BITS[zone];
    }
  }
  return zoneBits;
}
