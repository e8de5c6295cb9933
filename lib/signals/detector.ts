import type { Mount } from '../cloud/mount';
import type { Nearest } from '../cloud/nearest';
import { nearestPoint } from '../protocol/frame';
import { ANY_ZONE, type Zone, ZONE_BITS } from '../protocol/names';
import type { Frame } from '../sensor/frame';
import type { Sensor } from '../sensor/sensor';
import { measures, type Sight } from '../sensor/sight';
import type { Reason, ZoneState } from './rule';
import type { Warrant } from './signal';

/** What was found in some zones. */
export interface Finding {
  /** A bit for each zone that holds an object. */
  occupied: number;
  /** What a zone without one reads as. */
  empty: 'clear' | Reason;
  /** How long ago it was measured. */
  ageMs: number;
}

export interface Member {
  topic: string;
  state: ZoneState;
  reason: Reason | null;
}

/** What a transition tells besides the state. */
export interface Details {
  timestampUs: number | null;
  zonePreset: number | null;
  nearest: Nearest | null;
  /** A region's points inside. */
  count?: number | null;
  /** A group's signals. */
  members?: Member[];
}

/** What an alarm looks for. It asks its sensor each time, and keeps nothing that could go stale. */
export interface Detector {
  /** The transition's `zone`. */
  name: string;
  /** How many zones it covers. Each has a bit, in `occupied` and in the PLC word. */
  zones: number;
  /** The bits that raise the alarm. */
  watched: number;
  /** Whether only the sensor's status matters to `look`, and not its points. */
  byStatus?: boolean;
  /** The topics that a group is made of. */
  members?: readonly string[];
  /** Those that it looks through. */
  sensors?: readonly Seeing[];
  /** Null if nothing has changed since it was last asked. */
  look(now: number): Finding | null;
  /** Of what it last looked at. Asked only for a message, so it may decode points. */
  details(known: boolean): Details;
  /** The nearest point inside, on the world's axes. */
  nearest(): Nearest | null;
  /** Where that is not simply the nearest point's. */
  range?(): number | null;
  /** For what it last found. */
  warrant?(): Warrant | null;
}

/** All that a detector needs of a `Sensor`. */
export interface Seeing {
  sight(now: number): Sight;
}

export function stampOf(frame: Frame | null | undefined): Pick<Details, 'timestampUs' | 'zonePreset'> {
  return { timestampUs: frame?.timestampUs ?? null, zonePreset: frame?.wire.zonePreset ?? null };
}

export function ageOf(frame: Frame | null, now: number): number {
  return frame ? now - frame.arrival.at + frame.arrival.ageMs : 0;
}

/** Stands in for a detector that has a bad setting. */
export function misconfiguredDetector(name: string, more: Partial<Details> = {}): Detector {
  return {
    name,
    zones: 1,
    watched: 1,
    look: () => ({ occupied: 0, empty: 'misconfigured', ageMs: 0 }),
    details: () => ({ ...stampOf(null), nearest: null, ...more }),
    nearest: () => null,
  };
}

/** Why the sensor's own zones are not known. */
export function zonesUnknown(sight: Sight): Reason | null {
  return measures(sight) && sight.latest?.noPreset ? 'no-preset' : sight.reason;
}

/** The sensor's own verdict on its three zones. */
export function zoneDetector(
  zone: Zone | 'any',
  sensor: Pick<Sensor, 'sight' | 'gist' | 'lease'>,
  mount?: Mount,
): Detector {
  const watched = zone === 'any' ? ANY_ZONE : ZONE_BITS[zone];
  let seen: Sight | undefined;
  let seenAt = 0;
  let lease: Sensor['lease'] = null;
  const latest = (): Frame | null | undefined =>
    (sensor.gist(seenAt) === seen ? sensor.sight(seenAt) : seen)?.latest;
  const nearest = (frame = latest()): Nearest | null => {
    const point = frame && frame.wire.zoneBits & watched ? nearestPoint(frame.bytes, watched) : null;
    if (!point) return null;
    const { x, y, z } = point;
    return { x, y, z, range: Math.sqrt(x * x + y * y + z * z) };
  };
  return {
    name: zone,
    zones: 3,
    watched,
    sensors: [sensor],
    byStatus: true,
    look(now) {
      const sight = sensor.gist(now);
      seenAt = now;
      if (sight === seen) return null;
      seen = sight;
      lease = sight.frame && sensor.lease;
      const { latest, glimpsed } = sight;
      const occupied = measures(sight) && !latest?.noPreset ? (latest?.wire.zoneBits ?? 0) | glimpsed : 0;
      return { occupied, empty: zonesUnknown(sight) ?? 'clear', ageMs: ageOf(latest, now) };
    },
    details(known) {
      const frame = latest();
      const { timestampUs, zonePreset } = stampOf(frame);
      return { timestampUs, zonePreset, nearest: known ? nearest(frame) : null };
    },
    nearest() {
      const point = nearest();
      return point && mount ? Object.assign(point, mount.place(point)) : point;
    },
    range() {
      const frame = latest();
      // A frame that stayed incomplete has told of something that this one does not show.
      const unseen = (seen?.glimpsed ?? 0) & ~(frame?.wire.zoneBits ?? 0) & watched;
      return unseen ? null : (nearest(frame)?.range ?? null);
    },
    warrant: () => lease && { lease, zones: watched },
  };
}
