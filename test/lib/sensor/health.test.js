const assert = require('node:assert/strict');
const { sensorAt, simulator } = require('../../support/rig');
const { blockEventLoop, until } = require('../../support/scope');

describe("a sensor's health", () => {
  it('calls an expired frame silence, also before the timer for it has run', async () => {
    const device = await simulator();
    const sensor = sensorAt(device.port).on('frame', () => {});
    await until(() => sensor.health.level === 'OK');
    device.control({ unplugged: true });
    blockEventLoop(sensor.settings.staleMs + 50);
    const { level, message, status } = sensor.health;
    assert.deepEqual([level, status], ['WARN', null]);
    assert.match(message, /fallen silent/);
  });
});
