const assert = require('node:assert/strict');
const { alarmNode, flow, helper, sensorNode } = require('../support/flow');
const { cable, freeTcpPort, freeUdpPort, stubDns } = require('../support/network');
const { simulator } = require('../support/rig');
const { scratch, sleep, until } = require('../support/scope');

/** Timers and sockets that exist, those that do not keep the process alive included. */
function census() {
  const { libuv } = process.report.getReport();
  return {
    sockets: libuv.filter(({ type }) => type === 'udp' || type === 'tcp').length,
    timers: process.getActiveResourcesInfo().filter((type) => type === 'Timeout').length,
    listeners: ['flows:started', 'flows:stopping'].map((name) => helper._events.listenerCount(name)),
  };
}

describe('lifetime', () => {
  it('leaves nothing behind after 200 redeploys, some in mid-reconnect', async () => {
    const device = await simulator();
    const foxglove = { type: 'adar-foxglove', port: await freeTcpPort() };
    const recorder = { type: 'adar-recorder', directory: scratch() };
    const nodes = (round) => ({
      s: sensorNode(device.port, { maxRetransmit: 3 + (Math.floor(round / 7) % 2) }),
      a: alarmNode({ name: `round ${round}`, heartbeatMs: 20 }),
      cloud: { type: 'adar-pointcloud', maxRate: 1 + (round % 2) },
      health: { type: 'adar-status' },
      view: { type: 'adar-view' },
      foxglove,
      recorder,
    });
    await sleep(50);
    const before = census();
    const f = await flow(nodes(0));
    for (let round = 1; round <= 200; round++) {
      device.control({ unplugged: round % 25 > 20 });
      await sleep((round % 5) * 8);
      await f.redeploy(nodes(round), ['full', 'flows', 'nodes'][round % 3]);
      assert.ok(device.state.observers <= 1);
    }
    await until(() => f.node('s').setup.sensor.health.level === 'OK');
    await f.reaches('a', 'clear');
    const { sensor } = f.node('s').setup;
    // The point cloud and the recorder take each frame, the alarm and the view the gist. Foxglove has no viewer.
    assert.deepEqual([sensor.listenerCount('frame'), sensor.listenerCount('gist')], [2, 2]);
    assert.deepEqual(f.logged('ERROR'), []);
    await f.stop();
    await sleep(50);
    assert.deepEqual([census(), device.state.observers], [before, 0]);
  }).timeout(90000);

  it('gives the slot back when the last node that needs frames goes', async () => {
    const device = await simulator();
    const rest = { s: sensorNode(device.port), health: { type: 'adar-status' } };
    const f = await flow({ ...rest, a: alarmNode() });
    await f.reaches('a', 'clear');
    await f.redeploy(rest, 'nodes');
    await until(() => device.state.observers === 0);
    device.control({ errorMask: 1 });
    await until(() => f.out('health').at(-1).payload.level === 'ERROR');
  });

  it('closes within a second with the sensor gone and a request under way', async () => {
    const device = await simulator();
    const f = await flow({ s: sensorNode(device.port), a: alarmNode(), c: { type: 'adar-config' } });
    await f.reaches('a', 'clear');
    device.control({ unplugged: true });
    f.node('c').receive({ payload: { action: 'read' } });
    assert.notEqual(await Promise.race([f.stop(), sleep(1000, 'late', { ref: false })]), 'late');
  });

  it('probes a dead sensor steadily and sparingly, with one line when it goes and one when it returns', async () => {
    const device = await simulator();
    const link = await cable(device.port);
    const f = await flow({
      s: sensorNode(link.port),
      a: alarmNode(),
      health: { type: 'adar-status', intervalMs: 100 },
    });
    await f.reaches('a', 'clear');
    device.control({ unplugged: true });
    link.requests.length = 0;
    await sleep(5000);
    const perSecond = link.requests.map(
      ({ at }) => link.requests.filter((other) => other.at > at - 1000 && other.at <= at).length,
    );
    assert.ok(Math.max(...perSecond) <= 8 && perSecond.at(-1) >= 3, String(perSecond));
    device.control({ unplugged: false });
    await f.reaches('a', 'clear');
    assert.equal(f.logged('WARN').length, 1);
    assert.match(f.logged('WARN')[0], /^dock: no answer from/);
    assert.deepEqual(f.logged('INFO'), ['dock: connected again.']);
  });

  it('is silent for a sensor that no enabled node uses', async () => {
    const link = await cable((await simulator()).port);
    await flow({ s: sensorNode(link.port), a: alarmNode({ d: true }), c: { type: 'adar-config' } });
    await sleep(600);
    assert.deepEqual(link.requests, []);
  });

  it('runs one sensor undisturbed beside dead ones', async () => {
    stubDns({ 'slow.test': 'hang' });
    const nodes = { s: sensorNode((await simulator()).port), a: alarmNode() };
    for (let i = 0; i < 20; i++) {
      nodes[`dead${i}`] = sensorNode(await freeUdpPort(), i % 2 ? { host: 'slow.test' } : {});
      nodes[`alarm${i}`] = alarmNode({ sensor: `dead${i}` });
    }
    const f = await flow(nodes);
    await until(() => f.logged('WARN').length >= 20);
    assert.deepEqual(f.readings('a'), ['starting', 'clear']);
  });

  it('warns of two config nodes for one sensor, under any name', async () => {
    stubDns({ 'dock.test': '127.0.0.1' });
    const { port } = await simulator();
    const f = await flow({
      s: sensorNode(port),
      twin: sensorNode(port, { name: 'other', host: 'dock.test' }),
      a: alarmNode(),
      b: alarmNode({ sensor: 'twin' }),
    });
    await Promise.all([f.reaches('a', 'clear'), f.reaches('b', 'clear')]);
    assert.equal(f.logged('WARN').length, 1);
    assert.match(f.logged('WARN')[0], /two config nodes for the same sensor/);
  });
});
