const assert = require('node:assert/strict');
const { alarmNode, flow, sensorNode } = require('../support/flow');
const { cable, encode } = require('../support/network');
const { editFrame, INTRUDER, simulator } = require('../support/rig');
const { sleep, until } = require('../support/scope');

const queue = (ms) => (datagram, pass) => setTimeout(pass, ms, datagram);

describe('freshness', () => {
  it('is never clear behind a standing queue, after a deploy either, and says why', async () => {
    const link = await cable((await simulator()).port);
    const nodes = { s: sensorNode(link.port), a: alarmNode(), health: { type: 'adar-status' } };
    const f = await flow(nodes);
    await f.reaches('a', 'clear');
    link.toClient = queue(700);
    await f.reaches('a', 'stale');
    await sleep(1500);
    await f.redeploy({ ...nodes, s: sensorNode(link.port, { ackTimeoutMs: 500 }) }, 'full');
    await until(() => /arrive late/.test(f.out('health').at(-1).payload.message), 8000);
    await sleep(1000);
    assert.equal(f.readings('a').lastIndexOf('clear'), 1, String(f.readings('a')));
    link.toClient = null;
    await f.reaches('a', 'clear');
  });

  it('measures the round trip on the socket of the frames, without registering again', async () => {
    const link = await cable((await simulator()).port);
    const f = await flow({ s: sensorNode(link.port), a: alarmNode() });
    await f.reaches('a', 'clear');
    await sleep(700);
    link.requests.length = 0;
    await until(() => link.requests.length > 0, 7000);
    await sleep(1200);
    const asked = link.requests.map(({ line, port }) => `${line} from ${port}`);
    assert.deepEqual(new Set(asked), new Set([`GET status/v1 from ${link.observer.port}`]));
    // A slow trip is made again, five times a second.
    assert.ok(asked.length <= 4, `${asked.length} trips`);
  });

  it("reports an intrusion during which the sensor's clock steps back", async () => {
    const device = await simulator();
    const link = await cable(device.port);
    const f = await flow({ s: sensorNode(link.port), a: alarmNode() });
    await f.reaches('a', 'clear');
    await sleep(400);
    const stamps = [];
    const back = (frame) => {
      frame.writeUInt32LE(frame.readUInt32LE() - 70000);
      stamps.push(frame.readUInt32LE());
    };
    device.control(INTRUDER);
    link.onFrames((_, pass, packet) =>
      pass(encode({ ...packet, payload: editFrame(packet.payload, 'v1', back) })),
    );
    const { transition } = await f.reaches('a', 'occupied');
    assert.ok(transition.timestampUs - stamps[0] <= 100000);
    await sleep(600);
    assert.deepEqual(f.readings('a'), ['starting', 'clear', 'occupied']);
  });
});

describe('another device at the address', () => {
  async function swapped(pin) {
    const [own, other] = [await simulator(), await simulator()];
    const serials = [own, other].map(({ port }) => 900000 + port);
    const link = await cable(own.port);
    own.control(INTRUDER);
    const s = sensorNode(link.port, pin && { serialNumber: String(serials[0]) });
    const f = await flow({ s, a: alarmNode(), c: { type: 'adar-config', allowDisruptive: true } });
    await f.reaches('a', 'occupied');
    await sleep(100);
    own.control({ action: 'dropObservers' });
    link.devicePort = other.port;
    return { f, link, own, other, serials };
  }

  it('is used, with a warning', async () => {
    const { f, serials } = await swapped(false);
    await f.reaches('a', 'clear');
    assert.match(
      await until(() => f.logged('WARN')[0]),
      new RegExp(`number ${serials[1]} instead of ${serials[0]}`),
    );
    assert.deepEqual([f.logged('WARN').length, f.logged('INFO')], [1, []]);
  });

  it('is never clear, never written to and not observed if the serial number is set', async () => {
    const { f, link, own, other } = await swapped(true);
    await f.reaches('a', 'wrong-device');
    const request = { action: 'request', method: 'PUT', path: 'transmission_code', data: '01' };
    for (const command of [
      { transmissionCode: 2 },
      { action: 'reboot' },
      { action: 'clearObservers' },
      request,
    ])
      assert.match((await f.ask('c', command)).error.message, /the wrong device answers/);
    assert.equal((await f.ask('c', { action: 'read' })).settings.state, 'Enabled');
    await until(() => other.state.observers === 0);
    assert.deepEqual([link.writes(), f.logged('WARN').length], [[], 1]);
    link.devicePort = own.port;
    await f.reaches('a', 'occupied');
    assert.ok(!f.readings('a').includes('clear'));
  });

  it('cannot clear a zone before it has said who it is', async () => {
    const { f, link } = await swapped(true);
    link.toDevice = (datagram, pass, { path }) => path.startsWith('device_info') || pass(datagram);
    await sleep(2000);
    assert.deepEqual(f.readings('a'), ['starting', 'occupied', 'stale']);
  });
});
