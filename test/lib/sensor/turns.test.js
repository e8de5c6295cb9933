const assert = require('node:assert/strict');
const { Device } = require('../../../dist/lib/device/device');
const { inTurn } = require('../../../dist/lib/sensor/turns');
const { sensorAt, simulator } = require('../../support/rig');
const { replace, until } = require('../../support/scope');

describe('many sensors that connect at once', () => {
  it('begin only a few requests in each turn of the event loop, and all come up, but for closed ones', async () => {
    const devices = await Promise.all(Array.from({ length: 24 }, () => simulator({ rate: 10 })));
    const asked = new Set();
    const identify = replace(Device.prototype, 'identify', function (timing) {
      asked.add(this.settings.port);
      return identify.call(this, timing);
    });
    const sensors = devices.map(({ port }) => sensorAt(port, { staleMs: 3000 }).on('sight', () => {}));
    await Promise.resolve();
    assert.ok(asked.size <= 4, `${asked.size} in one turn`);
    void sensors.pop().close();
    await until(() => sensors.every((sensor) => sensor.sight().frame), 10000);
    assert.equal(asked.size, 23);
  });
});

describe('a gateway whose turns are long', () => {
  it('works off the polls of 250 dead sensors in a few turns, in order', async () => {
    let now = performance.now();
    replace(performance, 'now', () => now);
    const started = [];
    for (let i = 0; i < 250; i++) inTurn(() => started.push(i));
    let turns = 0;
    for (; started.length < 250; turns++) {
      now += 100;
      await new Promise(setImmediate);
    }
    assert.ok(turns <= 10, `${turns} turns`);
    assert.deepEqual(started, [...started.keys()]);
  });
});
