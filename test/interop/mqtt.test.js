const assert = require('node:assert/strict');
const { mosquitto } = require('../support/mosquitto');
const { freeUdpPort } = require('../support/network');
const { example, nodeRed } = require('../support/node-red');
const { INTRUDER } = require('../support/rig');
const { sleep, until } = require('../support/scope');

const settings = { mqttReconnectTime: 500 };

/** The MQTT example with what its comment says to change, and a simulator port of its own. */
async function gateway(broker, name) {
  const port = await freeUdpPort();
  const flows = example('mqtt', {
    'mqtt-broker': { port: broker.port },
    'adar-simulator': { port, scene: 'empty' },
    'adar-sensor': { host: `127.0.0.1:${port}` },
  });
  flows[0].env[0].value = name;
  const red = await nodeRed({ flows, settings });
  return Object.assign(red, {
    control: (payload) => red.child.send({ to: 'mqtt-simulator', msg: { payload } }),
  });
}

describe('the MQTT example, on Mosquitto', () => {
  const BASE = 'plant/gateway-1/adar/dock-3';

  it('retains states, has them right after a broker restart, and leaves a will', async () => {
    const broker = await mosquitto();
    const red = await gateway(broker, 'gateway-1');
    const retains = async (expected) => {
      let held;
      try {
        await until(async () => {
          held = await broker.retained();
          const [zone, status] = [held[`${BASE}/zone/protective`], held[`${BASE}/status`]];
          return [held['plant/gateway-1/online'], zone?.state, status?.level].join() === expected;
        }, 15000);
      } catch (cause) {
        throw new Error(`Expected ${expected}, but the broker holds ${JSON.stringify(held)}`, { cause });
      }
    };
    await retains('true,clear,OK');
    await broker.stop();
    red.control(INTRUDER);
    await sleep(500);
    await broker.start();
    await retains('true,occupied,OK');
    await red.inject('mqtt-unplug');
    await retains('true,unknown,ERROR');
    await red.stop('SIGKILL');
    await retains('false,unknown,ERROR');
    assert.equal(Object.keys(await broker.retained()).length, 5);
  });

  it('answers commands, failures too', async () => {
    const broker = await mosquitto();
    const replies = broker.subscribe(`${BASE}/config`);
    await gateway(broker, 'gateway-1');
    await until(async () => (await broker.retained())[`${BASE}/status`]);
    for (const [i, command] of [
      '\uFEFF{"transmissionCode":"8"}',
      '{"action":"reboot"}',
      'nonsense',
    ].entries()) {
      await broker.publish(`${BASE}/config/set`, command);
      await until(() => replies()[i]);
    }
    assert.deepEqual(
      replies().map(({ payload }) => payload.error?.code ?? payload.settings.transmissionCode),
      [8, 'NOT_ALLOWED', 'INVALID_INPUT'],
    );
    assert.equal((await broker.retained())[`${BASE}/config`], undefined);
  });
});

describe('the fleet example, on Mosquitto', () => {
  async function overview(broker) {
    const red = await nodeRed({
      flows: example('fleet', { 'mqtt-broker': { port: broker.port } }),
      settings,
      tap: ['fleet-collect'],
    });
    const lines = () =>
      red.sent.map(({ payload }) =>
        payload.map(({ gateway, name, zones }) => `${gateway}/${name} ${zones.protective}`).join(', '),
      );
    return { lines, shows: (line, withinMs = 10000) => until(() => lines().at(-1) === line, withinMs), red };
  }

  it("shows a dead gateway's sensors as unknown, and never their retained clear", async () => {
    const broker = await mosquitto({ persistent: true });
    const [north, south] = [await gateway(broker, 'north'), await gateway(broker, 'south')];
    const first = await overview(broker);
    await first.shows('north/dock-3 clear, south/dock-3 clear');
    await north.stop('SIGKILL');
    await first.shows('north/dock-3 unknown, south/dock-3 clear', 2000);

    // This one dies while the broker is down, so no will is ever sent for it.
    await broker.stop();
    await south.stop('SIGKILL');
    await broker.start();
    const held = await broker.retained();
    assert.deepEqual(
      [
        held['plant/south/adar/dock-3/zone/protective'].state,
        held['plant/north/adar/dock-3/zone/protective'].state,
      ],
      ['clear', 'clear'],
    );
    await first.shows('north/dock-3 unknown, south/dock-3 unknown');
    const late = await overview(broker);
    await late.shows('north/dock-3 unknown, south/dock-3 unknown');
    assert.deepEqual([late.lines().filter((line) => line.includes('clear')), late.red.errors()], [[], []]);
  });
});
