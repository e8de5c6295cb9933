/** The promise itself: a "clear" never outlives its evidence, whatever happens to the sensor and the flows. */
const assert = require('node:assert/strict');
const { modbusClient } = require('../support/modbus');
const { cable, freeTcpPort } = require('../support/network');
const { nodeRed } = require('../support/node-red');
const { cell, CELL_SIGNALS: SIGNALS, edit, POLLED, withoutRegions } = require('../support/plant');
const { SCALE, SEED } = require('../support/properties');
const { INTRUDER, NOBODY, simulator } = require('../support/rig');
const { defer, seeded, sleep, until } = require('../support/scope');

const STALE_MS = 500;
/** The clock's margin at 50 Hz, and as much again for a gateway that is busy with a deploy. */
const MARGIN_MS = 500;
const ROUNDS = Math.round(14 * Math.max(1, SCALE / 4));

const monotonic = () => Number(process.hrtime.bigint() / 1000n) / 1000;
const isClear = ({ transition, payload }) =>
  transition ? transition.state === 'clear' : (payload & 1) === 1;

function faultsOf(device, link, random) {
  const queue = (ms) => (link.toClient = (datagram, pass) => setTimeout(pass, ms, datagram));
  return {
    nothing: () => {},
    'cable out': () => device.control({ unplugged: true }),
    reboot: () => device.control({ action: 'reboot' }),
    'slot dropped': () => device.control({ action: 'dropObservers' }),
    Disabled: () => device.control({ state: 'Disabled' }),
    error: () => device.control({ errorMask: 1 }),
    'short queue': () => queue(200),
    'long queue': () => queue(1400),
    loss: () => (link.toClient = link.toDevice = (datagram, pass) => random() < 0.5 || pass(datagram)),
    damage: () => link.onFrames((datagram, pass) => pass(datagram.subarray(0, -3))),
    'frozen frame'() {
      let frozen;
      link.onFrames((datagram, pass) => pass((frozen ??= datagram)));
    },
  };
}

function editsOf(id, pick, random) {
  return [
    { s: { pose: { z: Math.round(random() * 100) / 1000 } } },
    { s: { name: pick(['dock', 'door']) } },
    { s: pick([{ d: true }, null, { staleMs: 'soon' }, { z: pick(['early', 'late', undefined]) }]) },
    { t: pick([{ pose: { x: 3 + Math.round(random() * 100) / 1000, yaw: 180 } }, { d: true }]) },
    { modbus: pick([{ name: 'plc' }, { d: true }]) },
    { [id]: { d: true } },
    { [id]: null },
    { [id]: { wires: [[], []] } },
    { [id]: { name: `n${Math.round(random() * 1000)}` } },
    { [`${id}:0`]: { name: `n${Math.round(random() * 1000)}` } },
    { [pick(['wrapped-alarm-inner', 'wrapped-region-inner'])]: pick([{ d: true }, { offDelayMs: 50 }]) },
  ];
}

/** A PLC: it reads the words again and again, and takes a failed read for "stop". */
function poll(port, heard) {
  let [polling, client] = [true, null];
  const loop = (async () => {
    for (; polling; await sleep(20)) {
      const at = monotonic();
      let registers = [];
      try {
        client ??= await modbusClient(port);
        registers = await client.registers(0, POLLED.length * 4);
      } catch {
        client = null;
      }
      POLLED.forEach((id, i) => heard.push({ id, at, payload: registers[i * 4] ?? 0 }));
    }
  })();
  defer(() => ((polling = false), loop));
}

describe('the promise', () => {
  it(`no "clear" stands ${STALE_MS} + ${MARGIN_MS} ms into an intrusion, through faults and deploys [property]`, async () => {
    const random = seeded(SEED);
    const pick = (list) => list[Math.floor(random() * list.length)];
    const device = await simulator({ points: 20, rebootMs: 400 });
    const link = await cable(device.port);
    const modbusPort = await freeTcpPort();
    const mixed = cell(link.port, (await simulator({ points: 0 })).port, modbusPort);
    let whole = mixed;
    const red = await nodeRed({ flows: whole });
    poll(modbusPort, red.heard);
    const faults = Object.entries(faultsOf(device, link, random));
    const ears = SIGNALS.flatMap((id) => [`${id}:0`, `${id}:1`]).concat(POLLED);
    const lastOf = (id, before = Infinity) =>
      red.heard.findLast((message) => message.id === id && message.at <= before);

    for (let round = 0; round < ROUNDS; round++) {
      await until(() => ears.every((id) => lastOf(id) && isClear(lastOf(id))), 15000);
      red.heard.splice(0, red.heard.length, ...ears.map((id) => lastOf(id)));
      const [faultName, cause] = pick(faults);
      const deploys = Array.from({ length: 1 + Math.floor(random() * 2) }, () => [
        Object.assign({}, ...[0, 1, 2].map(() => pick(editsOf(pick(SIGNALS), pick, random)))),
        pick(['nodes', 'nodes', 'flows', 'full']),
      ]);
      const [faultAfter, intrusionAfter, deployAfter] = [0, 1, 2].map(() => random() * 400);
      let deadline;
      await Promise.all([
        sleep(faultAfter).then(cause),
        sleep(intrusionAfter).then(() => {
          device.control(INTRUDER);
          deadline = monotonic() + STALE_MS + MARGIN_MS;
        }),
        sleep(deployAfter).then(async () => {
          for (const [changes, type] of deploys) await red.deploy(edit(whole, changes), type);
        }),
      ]);
      await sleep(Math.max(0, deadline - monotonic()) + 600);

      const standing = [
        ...ears.map((id) => lastOf(id, deadline)),
        ...red.heard.filter(({ at }) => at > deadline),
      ];
      const story = `seed ${SEED}, round ${round}: ${faultName}, ${JSON.stringify(deploys)}`;
      assert.deepEqual(standing.filter(isClear), [], story);

      link.toClient = link.toDevice = null;
      device.control({ ...NOBODY, unplugged: false, state: 'Enabled', errorMask: 0 });
      whole = round % 2 === 0 ? withoutRegions(mixed) : mixed;
      await red.deploy(whole, pick(['nodes', 'flows', 'full']));
    }
    await until(() => device.state.observers === 1);
  }).timeout(60000 + ROUNDS * 10000);
});
