const assert = require('node:assert/strict');
const { Device } = require('../../../dist/lib/device/device');
const { sensorAt, simulator } = require('../../support/rig');
const { defer, replace, until } = require('../../support/scope');

describe('many sensors that connect at once', () => {
  it('begin only a few requests in each turn of the event loop, and all come up, but for closed ones', async () => {
    const devices = await Promise.all(Array.from({ length: 24 }, () => simulator({ rate: 10 })));
    let [inTurn, most, turn] = [0, 0, undefined];
    const nextTurn = () => ((inTurn = 0), (turn = setImmediate(nextTurn)));
    nextTurn();
    defer(() => clearImmediate(turn));
    const asked = new Set();
    const identify = replace(Device.prototype, 'identify', function (timing) {
      most = Math.max(most, ++inTurn);
      asked.add(this.settings.port);
      return identify.call(this, timing);
    });
    const sensors = devices.map(({ port }) => sensorAt(port, { staleMs: 3000 }).on('sight', () => {}));
    await Promise.resolve();
    void sensors.pop().close();
    await until(() => sensors.every((sensor) => sensor.sight().frame), 10000);
    assert.ok(most <= 8, `${most} in one turn`);
    assert.equal(asked.size, 23);
  });
});
