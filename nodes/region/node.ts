import type { NodeAPI } from 'node-red';
import { readFields } from '../../lib/input/fields';
import { misconfiguredDetector } from '../../lib/signals/detector';
import { checkReach } from '../../lib/site/reach';
import { regionDetector } from '../../lib/site/region';
import type { PlacedRegion, Site } from '../../lib/site/site';
import { alarmBehaviour, type AlarmPlan, nameOf, salvage, salvageSettings } from '../shared/alarm';
import { followSensors } from '../shared/follow';
import { registerNode } from '../shared/register';
import type { Runtime } from '../shared/runtime';
import { listedSources, sourcesOf } from '../shared/source';
import { SIGNAL_KINDS } from '../shared/topic-names';
import { FIELDS } from './settings';

function kindsOf(name: string): AlarmPlan['kinds'] {
  const transition = SIGNAL_KINDS['adar-region']({ name });
  return { transition, word: `${transition}/word` };
}

/** Puts it into the sensors' pictures, until the node closes. */
function place<Region>(runtime: Runtime, pictures: Set<Region>[], region: Region): void {
  for (const picture of pictures) picture.add(region);
  runtime.signal.addEventListener('abort', () => pictures.forEach((picture) => picture.delete(region)));
}

/** Those of its sensors that run. If its own does not, there is no picture. */
function runningSites(runtime: Runtime): Site[] {
  try {
    const sources = listedSources(runtime, salvage(runtime, 'otherSensors', FIELDS.otherSensors));
    return sources.flatMap((source) => ('site' in source ? source.site : []));
  } catch {
    return [];
  }
}

/** A region that cannot run keeps its lamp. Without it, a screen could be all green. */
function placeUnknown(runtime: Runtime, name: string): void {
  const sites = runningSites(runtime);
  try {
    const shape = { ...readFields(FIELDS, runtime.config), name };
    checkReach(shape, ...sites.map(({ mount }) => mount.pose));
    place<PlacedRegion>(
      runtime,
      sites.map(({ regions }) => regions),
      { shape, reading: () => 'misconfigured' },
    );
  } catch {
    place(
      runtime,
      sites.map(({ shapeless }) => shapeless),
      { name },
    );
  }
}

export = function (RED: NodeAPI): void {
  registerNode(RED, {
    type: 'adar-region',
    create(runtime) {
      const settings = { ...readFields(FIELDS, runtime.config), name: nameOf(runtime) };
      const sources = sourcesOf(runtime, settings.otherSensors);
      const sensors = sources.map(({ sensor }) => sensor);
      const poses = sources.map(({ site }) => site.mount.pose);
      const detector = regionDetector(
        settings,
        sources.map(({ sensor, site }) => ({
          sensor,
          mount: site.mount,
          background: settings.ignoreBackground ? site.background : undefined,
        })),
      );
      const doubt = checkReach(settings, ...poses);
      if (doubt) runtime.node.warn(`${sensors[0].label}: the region ${settings.name} ${doubt}`);
      const behaviour = alarmBehaviour(runtime, {
        sensor: sensors[0],
        detector,
        settings,
        subject: JSON.stringify([settings.polygon, settings.minZ, settings.maxZ, poses]),
        follow: (alarm) => followSensors(runtime, sensors, alarm, settings.onDelayMs),
        kinds: kindsOf(settings.name),
      });
      place(
        runtime,
        sources.map(({ site }) => site.regions),
        {
          shape: settings,
          reading: () => behaviour.alarm.readingAt(performance.now()),
        },
      );
      return behaviour;
    },
    misconfigured(runtime) {
      const name = nameOf(runtime);
      placeUnknown(runtime, name);
      return alarmBehaviour(runtime, {
        detector: misconfiguredDetector(name, { count: null }),
        settings: salvageSettings(runtime),
        kinds: kindsOf(name),
      });
    },
  });
};
