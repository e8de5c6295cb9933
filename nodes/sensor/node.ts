import { resolve } from 'node:path';
import type { NodeAPI, NodeDef } from 'node-red';
import { messageOf } from '../../lib/errors';
import { readFields } from '../../lib/input/fields';
import type { SensorOptions } from '../../lib/device/options';
import { ConnectionPool } from '../../lib/sensor/connection';
import { Sensor } from '../../lib/sensor/sensor';
import { ViewFeed } from '../../lib/view/feed';
import { Site } from '../../lib/site/site';
import { locateZonesFile } from '../../lib/zones/zones-file';
import { settingsOf } from '../shared/surroundings';
import { deployed, type SensorNode, type Setup } from './deployed';
import { logEvents } from './log';
import { addRoutes } from './routes';
import { SITE_FIELDS } from './settings';
import { addSurveyRoutes } from './survey-routes';
import { warnOfTwins } from './twins';

type Config = NodeDef & SensorOptions;

/** A sensor has only two observer slots, and each imported example brings a config node of its own. */
const pool = new ConnectionPool();

function setUp(RED: NodeAPI, node: SensorNode, config: Config): Setup {
  const { zonesFile, backgroundFile, pose } = readFields(SITE_FIELDS, config);
  const sensor = new Sensor({ ...config, password: node.credentials?.password }, undefined, pool);
  const site = new Site(pose);
  if (zonesFile) {
    site.watchZones(locateZonesFile(zonesFile, RED.settings.userDir ?? '.'), (error) =>
      node.warn(`${sensor.label}: ${error.message}`),
    );
  }
  if (backgroundFile) {
    site.watchBackground(resolve(RED.settings.userDir ?? '.', backgroundFile), sensor, (problem) =>
      problem
        ? node.warn(`${sensor.label}: ${problem}`)
        : node.log(`${sensor.label}: the background is in use.`),
    );
  }
  const setup = { sensor, site, feed: new ViewFeed(sensor, site) };
  deployed.set(node.id, setup);
  logEvents(node, sensor);
  warnOfTwins(RED, node, sensor);
  node.on('close', (done: () => void) => {
    deployed.delete(node.id);
    setup.feed.release();
    site.close();
    void sensor.close().finally(done);
  });
  return setup;
}

export = function (RED: NodeAPI): void {
  function construct(this: SensorNode, saved: Config): void {
    RED.nodes.createNode(this, saved);
    const config = settingsOf(RED, this, saved);
    try {
      const { sensor } = (this.setup = setUp(RED, this, config));
      const { host, port } = sensor.settings;
      this.describe = () => ({
        name: sensor.label,
        host,
        port,
        serialNumber: sensor.serialNumber,
      });
    } catch (error) {
      this.setup = messageOf(error);
      this.error(this.setup);
      const host = String(config.host ?? '').trim();
      this.describe = () => ({
        name: String(config.name ?? '').trim() || host,
        host,
        port: null,
        serialNumber: null,
      });
    }
  }
  RED.nodes.registerType<SensorNode, Config, object, { password?: string }>('adar-sensor', construct, {
    credentials: { password: { type: 'password' } },
  });
  addRoutes(RED);
  addSurveyRoutes(RED);
};
