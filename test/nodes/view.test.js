const assert = require('node:assert/strict');
const fs = require('node:fs');
const { join } = require('node:path');
const { alarmNode, flow, sensorNode } = require('../support/flow');
const { INTRUDER, simulator } = require('../support/rig');
const { scratch, until } = require('../support/scope');

const ZONES = fs.readFileSync(join(__dirname, '../fixtures/zones.adar'), 'utf8');

describe('adar-view', () => {
  it('keeps sending when the sensor goes, with nothing clear and no points', async () => {
    const device = await simulator({ points: 300 });
    device.control(INTRUDER);
    const f = await flow({ s: sensorNode(device.port), v: { type: 'adar-view', maxPoints: 50 } });
    const latest = (reason) =>
      until(() => f.out('v').at(-1)?.payload.reason === reason && f.out('v').at(-1).payload);
    const live = await latest(null);
    assert.deepEqual(
      [
        live.count,
        live.points.x.length,
        live.points.classification.filter(Boolean).length,
        live.zones.protective.state,
      ],
      [312, 50, 12, 'occupied'],
    );
    device.control({ unplugged: true });
    const blind = await latest('stale');
    assert.deepEqual(
      [Object.values(blind.zones).map(({ state }) => state), blind.points.x, blind.nearest],
      [['unknown', 'unknown', 'unknown'], [], null],
    );
  });

  it('reloads the zones file, and names a bad one while alarms go on', async () => {
    const zonesFile = join(scratch(), 'zones.adar');
    fs.writeFileSync(zonesFile, ZONES);
    const f = await flow({
      s: sensorNode((await simulator()).port, { zonesFile, pose: { z: 1 } }),
      v: { type: 'adar-view' },
      a: alarmNode(),
    });
    const corner = () => f.out('v').at(-1)?.payload.zones.protective.solid?.upper[3];
    assert.deepEqual(await until(corner), [0.5, 0, 1.2]);
    fs.writeFileSync(zonesFile, ZONES.slice(0, 90));
    assert.match(
      await until(() => f.out('v').at(-1).payload.zonesError),
      /zones\.adar: it is not valid JSON at line 6/,
    );
    assert.equal(corner(), undefined);
    fs.writeFileSync(zonesFile, Buffer.from(`\uFEFF${ZONES.replace('"z": 0.5', '"z": 0.7')}`, 'utf16le'));
    assert.deepEqual(await until(corner), [0.7, 0, 1.2]);
    assert.deepEqual([f.logged('WARN').length, f.readings('a')], [1, ['starting', 'clear']]);
  });
});
