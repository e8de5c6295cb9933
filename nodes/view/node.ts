import { join } from 'node:path';
import type { NodeAPI } from 'node-red';
import { readFields } from '../../lib/input/fields';
import { absentPart, combine } from '../../lib/view/combine';
import { misconfiguredSnapshot, snapshotOf } from '../../lib/view/snapshot';
import type { SensorPart } from '../../lib/view/types';
import { nameOf } from '../shared/alarm';
import { registerNode } from '../shared/register';
import { type Absent, envelope, listedSources } from '../shared/source';
import { FIELDS } from './settings';

/** The slowest rate that a view takes for live. */
const MISCONFIGURED_EVERY_MS = 1000;

function partFor({ name, problem }: Absent): SensorPart {
  if (problem !== null) return { ...absentPart(name, problem), reason: 'misconfigured' };
  return absentPart(name, 'Its config node is deleted or disabled.');
}

export = function (RED: NodeAPI): void {
  // A dashboard cannot count on the editor's resources: the editor may be elsewhere, or turned off.
  // It answers below any path, because a proxy may publish the dashboard's alone.
  RED.httpNode.get(/\/adar\/live-view\.js$/, (_request, response) => {
    response.sendFile('live-view.js', { root: join(__dirname, '../../../resources') });
  });

  registerNode(RED, {
    type: 'adar-view',
    create(runtime) {
      const { rate, maxPoints, otherSensors } = readFields(FIELDS, runtime.config);
      const listed = listedSources(runtime, otherSensors);
      const sources = listed.filter((source) => 'sensor' in source);
      for (const { error, problem } of listed.filter((source) => 'error' in source))
        if (problem === null) runtime.node.error(error.message);
      const message = envelope(runtime, 'view');
      const holdFrames = (): void => undefined;
      const publish = (): void => {
        const snapshots = listed.map((source) =>
          'error' in source ? partFor(source) : snapshotOf(source.sensor, source.site, maxPoints),
        );
        const snapshot = combine(snapshots, maxPoints);
        const look = snapshot.reason === 'starting' ? 'waiting' : 'failed';
        const blind = snapshot.sensors?.find(({ reason }) => reason);
        if (blind) runtime.showAbout(look, `unknown.${blind.reason}`, blind.name);
        else if (snapshot.reason) runtime.show(look, `unknown.${snapshot.reason}`);
        else runtime.show('good', 'live');
        runtime.node.send(message(snapshot));
      };
      let timer: NodeJS.Timeout | undefined;
      return {
        start() {
          for (const { sensor } of sources) sensor.on('gist', holdFrames);
          timer = setInterval(publish, 1000 / rate);
        },
        close() {
          clearInterval(timer);
          for (const { sensor } of sources) sensor.off('gist', holdFrames);
        },
      };
    },
    misconfigured(runtime, problem) {
      const message = envelope(runtime, 'view');
      const name = message(null).sensor.name ?? nameOf(runtime);
      const publish = (): void => runtime.node.send(message(misconfiguredSnapshot(name, problem)));
      let timer: NodeJS.Timeout | undefined;
      return {
        start() {
          timer = setInterval(publish, MISCONFIGURED_EVERY_MS);
          publish();
        },
        close: () => clearInterval(timer),
      };
    },
  });
};
