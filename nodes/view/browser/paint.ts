import { ZONE_BITS, ZONES } from '../../../lib/protocol/names';
import { partsOf } from '../../../lib/view/combine';
import type { Snapshot, Solid, Triple } from '../../../lib/view/types';
import type { ZoneState } from '../../../lib/signals/rule';
import { paintSensors } from './paint-sensors';
import {
  BACKGROUND_COLOUR,
  FOCUS_COLOUR,
  NEUTRAL_COLOUR,
  REGION_COLOUR,
  STATE_SIGNS,
  ZONE_LOOKS,
} from './palette';
import { paintTracked } from './paint-tracked';
import type { Pair, Plot } from './plot';

type Context = CanvasRenderingContext2D;

export function trace(context: Context, ring: Pair[]): void {
  ring.forEach(([x, y], i) => (i === 0 ? context.moveTo(x, y) : context.lineTo(x, y)));
  context.closePath();
}

function area(ring: Pair[]): number {
  return ring.reduce(
    (sum, [x, y], i) => sum + x * ring[(i + 1) % ring.length][1] - y * ring[(i + 1) % ring.length][0],
    0,
  );
}

/** Fills a prism's shadow, from any angle: all its faces, wound the same way so that overlaps count once. */
export function paintSolid(
  context: Context,
  plot: Plot,
  solid: Solid,
  colour: string,
  dash: number[],
  state: ZoneState,
): void {
  const [lower, upper] = [solid.lower, solid.upper].map((ring) => ring.map((point) => plot.toPixels(point)));
  const walls = lower.map((_, i) => [
    lower[i],
    lower[(i + 1) % lower.length],
    upper[(i + 1) % lower.length],
    upper[i],
  ]);
  context.beginPath();
  for (const face of [lower, upper, ...walls]) trace(context, area(face) < 0 ? [...face].reverse() : face);
  context.fillStyle = context.strokeStyle = state === 'unknown' ? NEUTRAL_COLOUR : colour;
  context.globalAlpha = state === 'occupied' ? 0.2 : 0.05;
  context.fill();

  // Only the edges on the outline are drawn: those between a wall that faces us and one that does not.
  const facing = walls.map((wall) => Math.sign(Math.round(area(wall))));
  const edges: [Pair, Pair][] = [];
  const flat = Math.abs(area(lower)) < 1;
  const turned = facing.filter((side) => side !== 0);
  let last = turned[turned.length - 1];
  walls.forEach(([a, b, c, d], i) => {
    if (!flat || facing[i] > 0) edges.push([a, b], ...(turned.length > 0 ? [[d, c] as [Pair, Pair]] : []));
    if (facing[i] !== 0 && facing[i] !== last) edges.push([a, d]);
    last = facing[i] || last;
  });
  context.beginPath();
  for (const [from, to] of edges) {
    context.moveTo(...from);
    context.lineTo(...to);
  }
  context.globalAlpha = 1;
  context.lineWidth = state === 'occupied' ? 2.5 : 1.25;
  context.setLineDash(dash);
  context.stroke();
  context.setLineDash([]);
}

function mark(context: Context, [x, y]: Pair, sides: number, radius: number): void {
  const corner = (_: unknown, i: number): Pair => [
    x + radius * Math.sin((2 * Math.PI * i) / sides),
    y - radius * Math.cos((2 * Math.PI * i) / sides),
  ];
  trace(context, Array.from({ length: sides }, corner));
}

/** Faint rings, under the other points. One in a zone keeps the zone's mark, since the sensor does not ignore it. */
function paintBackground(context: Context, plot: Plot, { x, y, z, background }: Snapshot['points']): void {
  if (!background) return;
  context.beginPath();
  for (let i = 0; i < x.length; i++)
    if (background[i]) mark(context, plot.toPixels([x[i], y[i], z[i]]), 6, 2.2);
  context.strokeStyle = BACKGROUND_COLOUR;
  context.lineWidth = 1;
  context.stroke();
}

function paintPoints(context: Context, plot: Plot, points: Snapshot['points']): void {
  const { x, y, z, classification, background } = points;
  paintBackground(context, plot, points);
  for (const zone of [undefined, ...[...ZONES].reverse()]) {
    context.beginPath();
    for (let i = 0; i < x.length; i++) {
      if (ZONES.find((name) => classification[i] & ZONE_BITS[name]) !== zone) continue;
      if (!zone && background?.[i]) continue;
      const at = plot.toPixels([x[i], y[i], z[i]]);
      if (zone) mark(context, at, ZONE_LOOKS[zone].sides, zone === 'outerWarning' ? 2.8 : 4);
      else context.rect(at[0] - 1.25, at[1] - 1.25, 2.5, 2.5);
    }
    context.fillStyle = zone ? ZONE_LOOKS[zone].colour : NEUTRAL_COLOUR;
    context.fill();
  }
}

/** Colours the points by sensor instead of by zone, with those of the focused one on top. */
function paintFocus(
  context: Context,
  plot: Plot,
  { x, y, z, sensor }: Snapshot['points'],
  focus: number,
): void {
  for (const own of [false, true]) {
    context.beginPath();
    for (let i = 0; i < x.length; i++) {
      if (((sensor?.[i] ?? 0) === focus) !== own) continue;
      const at = plot.toPixels([x[i], y[i], z[i]]);
      if (own) mark(context, at, 8, 2.5);
      else context.rect(at[0] - 1.5, at[1] - 1.5, 3, 3);
    }
    context.fillStyle = own ? FOCUS_COLOUR : NEUTRAL_COLOUR;
    context.fill();
  }
}

/** Before the first snapshot the plot shows the sensor's reach. */
const REACH: Triple[] = [
  [0, -2, -1],
  [4, 2, 1],
];

export function paint(plot: Plot, snapshot: Snapshot | undefined, focus?: number): void {
  const parts = snapshot ? partsOf(snapshot) : [];
  const shapes = [...parts.flatMap(({ zones }) => Object.values(zones)), ...(snapshot?.regions ?? [])];
  const solids = shapes.flatMap(({ solid }) => solid ?? []);
  const points =
    snapshot?.points.x.map((x, i): Triple => [x, snapshot.points.y[i], snapshot.points.z[i]]) ?? [];
  const shown = [...solids.flatMap(({ lower, upper }) => [...lower, ...upper]), ...points];
  for (const point of shown.length > 0 ? shown : REACH) plot.include(point);
  for (const { pose } of parts) if (pose) plot.include([pose.x, pose.y, pose.z]);
  const context = plot.begin();
  if (!context) return;
  if (snapshot) {
    // The zones of the others would hide the points to line up with.
    const outlined = focus === undefined ? parts : parts.slice(focus, focus + 1);
    for (const zone of [...ZONES].reverse()) {
      const { colour, dash } = ZONE_LOOKS[zone];
      for (const { solid, state } of outlined.map(({ zones }) => zones[zone]))
        if (solid) paintSolid(context, plot, solid, colour, dash, state);
    }
    for (const { name, solid, state } of snapshot.regions) {
      if (solid.upper.length === 0) continue;
      paintSolid(context, plot, solid, REGION_COLOUR, [], state);
      const corners = solid.upper.map((point) => plot.toPixels(point));
      const [left, top] = corners.sort((a, b) => Math.round(a[1] - b[1]) || a[0] - b[0])[0];
      context.fillText(`${STATE_SIGNS[state]} ${name}`, left, top - 4);
    }
    if (focus === undefined) paintPoints(context, plot, snapshot.points);
    else paintFocus(context, plot, snapshot.points, focus);
    paintSensors(context, plot, parts, focus);
    if (focus === undefined) paintTracked(context, plot, snapshot.tracked ?? []);
  }
  plot.overlay?.(context);
}
