import type { Mount } from '../cloud/mount';
import { ZERO_POSE } from '../cloud/pose';
import { type Zone, ZONE_BITS } from '../protocol/names';
import { replayedAt } from '../protocol/replay-name';
import type { Sensor } from '../sensor/sensor';
import type { Prism } from '../zones/presets';
import { regionPrism } from '../site/region';
import { stateOf } from '../signals/rule';
import { zonesUnknown } from '../signals/detector';
import type { Site } from '../site/site';
import { cloudOf, noCloud } from './cloud';
import { trackedAt } from '../tracking/lookouts';
import { absentPart, eachZone } from './combine';
import type { Snapshot, Solid, Triple } from './types';

function zoneSolid({ corners, min, max }: Prism, mount: Mount): Solid {
  const face = (height: number): Triple[] => {
    const { x, y, z } = mount.transform({
      x: Float64Array.from(corners, (corner) => corner.x),
      y: new Float64Array(corners.length).fill(height),
      z: Float64Array.from(corners, (corner) => corner.y),
    });
    return corners.map((_, i) => [x[i], y[i], z[i]]);
  };
  return { lower: face(min), upper: face(max) };
}

function regionSolid({ corners, min, max }: Prism): Solid {
  const face = (z: number): Triple[] => corners.map(({ x, y }) => [x, y, z]);
  return { lower: face(min), upper: face(max) };
}

/** A preset's zones and the regions, without their states. */
export function surroundingsOf(
  { presets, regions, mount }: Site,
  zonePreset: number,
): { zones: Record<Zone, Solid | null>; regions: { name: string; solid: Solid }[] } {
  const solidOf = (prism: Prism | undefined): Solid | null => (prism ? zoneSolid(prism, mount) : null);
  const { protective, innerWarning, outerWarning } = presets[zonePreset] ?? {};
  return {
    zones: {
      protective: solidOf(protective),
      innerWarning: solidOf(innerWarning),
      outerWarning: solidOf(outerWarning),
    },
    regions: [...regions].map(({ shape }) => ({
      name: shape.name,
      solid: regionSolid(regionPrism(shape, mount.pose)),
    })),
  };
}

function regionsAt({ regions, shapeless, mount }: Site): Snapshot['regions'] {
  return [
    ...Array.from(regions, (region) => ({
      name: region.shape.name,
      state: stateOf(region.reading()),
      solid: regionSolid(regionPrism(region.shape, mount.pose)),
    })),
    ...Array.from(shapeless, ({ name }) => ({
      name,
      state: 'unknown' as const,
      solid: { lower: [], upper: [] },
    })),
  ];
}

/** For a view that cannot run, so that no screen keeps what it showed last. */
export function misconfiguredSnapshot(name: string, message: string): Snapshot {
  return {
    ...absentPart(name, message),
    ...noCloud(),
    reason: 'misconfigured',
    clockMs: Math.round(performance.now()),
    at: Date.now(),
    regions: [],
    pose: { ...ZERO_POSE },
  };
}

/** The sensor and its site at this moment. The caller listens for frames, or there are none. */
export function snapshotOf(sensor: Sensor, site: Site, maxPoints = 2000): Snapshot {
  const sight = sensor.sight();
  const { frame } = sight;
  const reason = zonesUnknown(sight);
  const zonePreset = frame?.wire.zonePreset ?? null;
  const preset = zonePreset === null ? undefined : site.presets[zonePreset];
  const zone = (name: Zone): Snapshot['zones'][Zone] => ({
    state: !frame || reason ? 'unknown' : frame.wire.zoneBits & ZONE_BITS[name] ? 'occupied' : 'clear',
    solid: preset?.[name] ? zoneSolid(preset[name], site.mount) : null,
  });
  const lacksPreset = zonePreset !== null && site.presets.length > 0 && !preset;
  const mask = site.background.wanted && frame && !sight.reason ? site.background.mask(frame) : undefined;
  const background = typeof mask === 'string' ? undefined : mask;
  const replayOf = replayedAt(sensor.info?.name);
  const tracked = trackedAt(site, performance.now());
  return {
    ...(replayOf !== null && { replayOf }),
    name: sensor.label,
    clockMs: Math.round(performance.now()),
    at: Date.now(),
    reason,
    message: sensor.health.message,
    zonePreset,
    zones: eachZone(zone),
    zonesError: site.zonesError ?? (lacksPreset ? `The zones file has no preset ${zonePreset}.` : null),
    regions: regionsAt(site),
    pose: { ...site.mount.pose },
    count: frame?.count ?? 0,
    ...(mask && { background: typeof mask === 'string' ? mask : 'taught' }),
    ...(frame ? cloudOf(frame.columns, site.mount.world(frame), maxPoints, background) : noCloud()),
    ...(tracked && { tracked: [tracked] }),
  };
}
