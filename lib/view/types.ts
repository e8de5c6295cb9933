/** What the live view draws. The browser reads these types too. */
import type { Pose } from '../cloud/pose';
import type { Zone } from '../protocol/names';
import type { Reason, ZoneState } from '../signals/rule';
import type { BackgroundReason } from '../site/background';
import type { Tracked } from '../tracking/lookouts';

/** Metres on the world's axes: x forward, y left, z up. */
export type Triple = [number, number, number];

/** A prism, as the corners of its two faces. */
export interface Solid {
  lower: Triple[];
  upper: Triple[];
}

export interface Snapshot {
  name: string;
  /** The gateway's monotonic clock, by which a browser tells live snapshots from stored or delayed ones. */
  clockMs: number;
  /** Its wall clock, in epoch milliseconds, which runs on while the gateway is suspended. */
  at: number;
  /** Null while the zones are known. */
  reason: Reason | null;
  /** Only from a simulator that plays a clip: when that was recorded, in epoch milliseconds. */
  replayOf?: number;
  /** The health, in words. */
  message: string;
  zonePreset: number | null;
  zones: Record<Zone, { state: ZoneState; solid: Solid | null }>;
  zonesError: string | null;
  /** One whose bad setting leaves nothing to draw is unknown, and its solid has no corners. */
  regions: { name: string; state: ZoneState; solid: Solid }[];
  pose: Pose;
  /** The distance to the nearest point, and to the nearest one in a zone. */
  nearest: number | null;
  nearestInZone: number | null;
  /** Only if the sensor has a background file: whether its points can be told from the background. */
  background?: 'taught' | BackgroundReason;
  /** The frame's points, which may be more than `points` holds. */
  count: number;
  points: Record<'x' | 'y' | 'z' | 'strength' | 'classification', number[]> & {
    /** With several sensors: the index in `sensors` of the one that saw each point. */
    sensor?: number[];
    /** Only with a taught background: 1 for each point that belongs to it. */
    background?: number[];
  };
  /** Only while a node tracks objects here: one entry for each tracker that is drawn. */
  tracked?: Tracked[];
  /** Only with several sensors. The keys above then speak for all of them together. */
  sensors?: SensorPart[];
}

/** One sensor's share of a snapshot. */
export interface SensorPart extends Omit<
  Snapshot,
  'clockMs' | 'at' | 'regions' | 'pose' | 'points' | 'sensors' | 'tracked'
> {
  /** Null in the editor for a sensor that does not run. */
  pose: Pose | null;
}

/** When a message for a dashboard was sent, and how often its node sends one. */
export interface Stamp extends Pick<Snapshot, 'clockMs' | 'at'> {
  everyMs?: number;
}
