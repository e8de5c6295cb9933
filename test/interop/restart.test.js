/** This must run alone: if another test's sensor takes its automatic port for a moment, it needs a second slot. */
const assert = require('node:assert/strict');
const { alarmNode, sensorNode } = require('../support/flow');
const { nodeRed } = require('../support/node-red');
const { simulator } = require('../support/rig');
const { until } = require('../support/scope');

describe('a gateway', () => {
  it('holds one slot after each kill -9 and restart', async () => {
    const device = await simulator();
    const flows = [
      { id: 'tab', type: 'tab' },
      { id: 's', host: '127.0.0.1', ...sensorNode(device.port) },
      { id: 'a', z: 'tab', x: 1, y: 1, sensor: 's', wires: [['d']], ...alarmNode() },
      { id: 'd', z: 'tab', x: 1, y: 1, type: 'debug' },
    ];
    for (let round = 0; round < 3; round++) {
      const red = await nodeRed({ flows, tap: ['a'] });
      await until(() => red.sent.at(-1)?.transition?.state === 'clear');
      await red.stop('SIGKILL');
      assert.equal(device.state.observers, 1);
    }
  }).timeout(90000);
});
