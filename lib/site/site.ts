import { Mount } from '../cloud/mount';
import { indicesWhere, pickPoints } from '../cloud/nearest';
import { type Pose, ZERO_POSE } from '../cloud/pose';
import type { AdarError } from '../errors';
import type { PointColumns } from '../protocol/frame';
import type { Frame } from '../sensor/frame';
import type { Sensor } from '../sensor/sensor';
import { watchBackgroundFile } from './background-file';
import { Background, type BackgroundReason } from './background';
import type { Preset } from '../zones/presets';
import type { RegionShape } from './region';
import type { Reading } from '../signals/rule';
import { watchZonesFile } from '../zones/zones-file';

export interface PlacedRegion {
  shape: RegionShape;
  reading(): Reading;
}

/** What surrounds a sensor, for those who draw it: its pose, its zone presets and the flow's regions. */
export class Site {
  readonly mount: Mount;
  readonly background = new Background();
  readonly regions = new Set<PlacedRegion>();
  /** Regions whose bad setting leaves nothing to draw. */
  readonly shapeless = new Set<{ name: string }>();
  /** Empty while the file is bad, since outdated zones would mislead. */
  presets: Preset[] = [];
  zonesError: string | null = null;
  backgroundPath: string | null = null;
  private stopBackground: (() => void) | undefined;
  private stopWatching: (() => void) | undefined;
  private last: { mask: Uint8Array; points: PointColumns } | undefined;

  constructor(pose: Pose = ZERO_POSE) {
    this.mount = new Mount(pose);
  }

  /** A frame's points on the world's axes, without the background. Or the reason why they cannot be told from it. */
  foreground(frame: Frame): PointColumns | BackgroundReason {
    const mask = this.background.mask(frame);
    if (typeof mask === 'string') return mask;
    if (this.last?.mask !== mask) {
      const kept = indicesWhere(mask.length, (i) => mask[i] === 0);
      this.last = { mask, points: pickPoints(this.mount.world(frame), kept) };
    }
    return this.last.points;
  }

  watchZones(path: string, failed: (error: AdarError) => void): void {
    this.stopWatching = watchZonesFile(path, (outcome, skipped) => {
      const known = this.zonesError;
      this.presets = Array.isArray(outcome) ? outcome : [];
      const problem = Array.isArray(outcome) ? skipped : outcome;
      this.zonesError = problem?.message ?? null;
      if (problem && problem.message !== known) failed(problem);
    });
  }

  /** `changed` hears each new problem with the background, and null when it has passed. */
  watchBackground(
    path: string,
    sensor: Pick<Sensor, 'info'>,
    changed: (problem: string | null) => void,
  ): void {
    this.backgroundPath = path;
    this.background.expect(() => sensor.info?.serialNumber ?? null, changed);
    this.stopBackground = watchBackgroundFile(path, (outcome) => this.background.take(outcome));
  }

  close(): void {
    this.stopBackground?.();
    this.stopWatching?.();
  }
}
