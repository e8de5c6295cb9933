const assert = require('node:assert/strict');
const net = require('node:net');
const { alarmNode, flow, sensorNode } = require('../support/flow');
const { modbusClient } = require('../support/modbus');
const { freeTcpPort } = require('../support/network');
const { INTRUDER, NOBODY, simulator, simulatorProcess } = require('../support/rig');
const { blockEventLoop, sleep, until } = require('../support/scope');

const [NORTH, SOUTH] = ['north', 'south'].map((name) => `adar/${name}/zone/protective`);
const groupNode = (name, signals, more) => ({ type: 'adar-group', name, signals, ...more });
const bits = (f, id) => f.out(id, 1).at(-1).payload & 0xff;
const says = (f, id, pattern) => until(() => pattern.test(f.statuses(id).at(-1)?.text));

/** Two sensors 4 m apart that face each other, each with an alarm. */
async function cell(more) {
  const [north, south] = [await simulator({ points: 0 }), await simulator({ points: 0 })];
  const nodes = {
    ...more,
    s: sensorNode(north.port, { name: 'north' }),
    t: sensorNode(south.port, { name: 'south', pose: { x: 4, yaw: 180 } }),
    a: alarmNode(),
    b: alarmNode({ sensor: 't' }),
  };
  return { north, south, nodes, f: await flow(nodes) };
}

describe('adar-group', () => {
  it('is occupied if any member is, else unknown if any is, and names that member', async () => {
    const { north, south, f } = await cell({
      outer: groupNode('hall', ['adar/cell_1/group']),
      g: groupNode('cell/1', [NORTH, SOUTH]),
    });
    await f.reaches('outer', 'clear');
    assert.deepEqual(
      [f.readings('g'), f.readings('outer')],
      [
        ['starting', 'clear'],
        ['starting', 'clear'],
      ],
    );
    south.control(INTRUDER);
    const { topic, transition } = await f.reaches('g', 'occupied');
    assert.deepEqual([topic, f.out('g', 1)[0].topic], ['adar/cell_1/group', 'adar/cell_1/group/word']);
    assert.deepEqual(transition.members, [
      { topic: NORTH, state: 'clear', reason: null },
      { topic: SOUTH, state: 'occupied', reason: null },
    ]);
    assert.equal(transition.nearest.x.toFixed(1), '3.6');
    await until(() => bits(f, 'outer') === 8);
    north.control({ state: 'Disabled' });
    await until(() => bits(f, 'outer') === 0);
    south.control(NOBODY);
    await f.reaches('outer', 'not-enabled');
    assert.deepEqual(f.readings('outer'), ['starting', 'clear', 'occupied', 'not-enabled']);
    await says(f, 'g', /not.enabled · adar\/north/);
  });

  it('is unknown while a member is deleted, disabled or renamed', async () => {
    const { nodes, f } = await cell({ g: groupNode('cell', [NORTH, SOUTH], { heartbeatMs: 0 }) });
    const { b, ...rest } = nodes;
    for (const changed of [
      rest,
      { ...rest, b: { ...b, d: true } },
      { ...nodes, t: { ...nodes.t, name: 'west' } },
    ]) {
      await f.reaches('g', 'clear');
      await f.redeploy(changed, 'nodes');
      await f.reaches('g', 'stopped');
      await says(f, 'g', /missing · adar\/south/);
      await f.redeploy(nodes, 'nodes');
    }
  });

  it('hears no "clear" from one of two nodes on a topic while a deploy restarts or adds the other', async () => {
    const { north, nodes, f } = await cell({ g: groupNode('cell', ['x/zone/protective']) });
    north.control(INTRUDER);
    await f.reaches('a', 'occupied');
    await f.reaches('b', 'clear');
    const pair = (empty, occupied) => ({
      ...nodes,
      empty: alarmNode({ sensor: 't', topic: 'x', heartbeatMs: empty }),
      occupied: alarmNode({ topic: 'x', heartbeatMs: occupied }),
    });
    for (const changed of [pair(1000, 1000), pair(1000, 2000), pair(3000, 3000)]) {
      await f.redeploy(changed, 'nodes');
      await until(() => bits(f, 'g') === 8);
    }
    assert.ok(!f.readings('g').includes('clear'), f.readings('g').join());
    north.control(NOBODY);
    await f.reaches('g', 'clear');
  });

  it('is misconfigured when empty, circular or given a wildcard, and recovers when the circle is cut', async () => {
    const { nodes, f } = await cell({
      empty: groupNode('empty', []),
      wild: groupNode('wild', ['adar/+/zone/protective']),
      x: groupNode('x', [NORTH, 'adar/y/group']),
      y: groupNode('y', ['adar/x/group']),
    });
    await f.reaches('a', 'clear');
    for (const id of ['empty', 'wild', 'x', 'y']) assert.equal(f.readings(id).at(-1), 'misconfigured');
    assert.match(f.logged('ERROR').join(), /no signals.*wildcard.*member of itself/);
    await f.redeploy({ ...nodes, y: groupNode('y', [SOUTH]) }, 'nodes');
    await f.reaches('x', 'clear');
  });

  it('waits out its delays without a heartbeat, and is not cleared by a member that has gone blind meanwhile', async () => {
    const { north, south, f } = await cell({
      g: groupNode('cell', [NORTH, SOUTH], { onDelayMs: 200, offDelayMs: 900, heartbeatMs: 0 }),
    });
    const lag = async (reading) =>
      (await f.reaches('g', reading)).transition.at - f.out('a').at(-1).transition.at;
    assert.ok((await lag('clear')) >= 899);
    north.control(INTRUDER);
    assert.ok((await lag('occupied')) >= 199);
    north.control(NOBODY);
    south.control({ unplugged: true });
    await sleep(1200);
    assert.deepEqual(f.readings('g'), ['starting', 'clear', 'occupied', 'stale']);
  });
});

describe('a region with other sensors', () => {
  const polygon = [
    [1.5, -1],
    [2.5, -1],
    [2.5, 0],
    [1.5, 0],
  ].map(([x, y]) => ({ x, y }));
  const region = { type: 'adar-region', name: 'middle', polygon, minPoints: 5, otherSensors: ['t', 's'] };
  const at = (left, points) => ({ objects: [{ x: left, z: 2, radius: 0, points }] });

  it('counts their points together, needs all to be clear, and one to be occupied', async () => {
    const { north, south, f } = await cell({ r: region });
    north.control(at(-0.5, 3));
    south.control(at(-0.5, 9));
    await sleep(300);
    assert.deepEqual(f.readings('r'), ['starting', 'clear']);
    south.control(at(0.5, 2));
    assert.equal((await f.reaches('r', 'occupied')).transition.count, 5);
    north.control({ unplugged: true });
    await f.reaches('r', 'stale');
    south.control(at(0.5, 5));
    await f.reaches('r', 'occupied');
    assert.equal(bits(f, 'r'), 0);
  });

  it('follows them through a partial deploy, and is not clear without one', async () => {
    const { south, nodes, f } = await cell({ r: region, v: { type: 'adar-view' } });
    south.control(at(-0.5, 9));
    await f.reaches('r', 'clear');
    await f.redeploy({ ...nodes, t: { ...nodes.t, pose: { x: 4, y: -1, yaw: 180 } } }, 'nodes');
    await f.reaches('r', 'occupied');
    await f.redeploy({ ...nodes, t: { ...nodes.t, d: true } }, 'nodes');
    await f.reaches('r', 'misconfigured');
    const lamps = async () => {
      const next = f.out('v').length;
      return (await until(() => f.out('v')[next])).payload.regions.map(
        ({ name, state }) => `${name} ${state}`,
      );
    };
    assert.deepEqual(await lamps(), ['middle unknown']);
    await f.redeploy(nodes, 'nodes');
    await f.reaches('r', 'clear');
    assert.deepEqual(await lamps(), ['middle clear']);
    for (const bad of [{ minZ: 'low' }, { minZ: 40, maxZ: 50 }, { otherSensors: 7 }]) {
      await f.redeploy({ ...nodes, r: { ...nodes.r, ...bad } }, 'nodes');
      await f.reaches('r', 'misconfigured');
      assert.deepEqual(await lamps(), ['middle unknown'], JSON.stringify(bad));
    }
  });
});

describe('adar-modbus', () => {
  it('serves alarms and groups with their distances, and names a signal that is missing', async () => {
    const port = await freeTcpPort();
    const signals = [NORTH, 'adar/cell/group', 'adar/gone/group'];
    const { south, f } = await cell({
      m: { type: 'adar-modbus', port, signals },
      g: groupNode('cell', [NORTH, SOUTH]),
    });
    await f.reaches('g', 'clear');
    const plc = await modbusClient(port);
    south.control({ objects: [{ z: 0.75, points: 1 }] });
    await f.reaches('g', 'occupied');
    const registers = (await plc.registers(0, 12)).map((value, i) => (i % 4 ? value : value & 0x80ff));
    assert.deepEqual(registers, [9, 0, 32767, 0, 8, 0, 750, 1, 0, 7, 0, 0]);
    await says(f, 'm', /missing · adar\/gone\/group/);
  });

  it('reports a busy port once, and takes it when it is free', async () => {
    const port = await freeTcpPort();
    const squatter = net.createServer().listen(port, '127.0.0.1');
    const f = await flow({ m: { type: 'adar-modbus', port, signals: [NORTH] } });
    await until(() => f.caught[0]).finally(() => squatter.close());
    await says(f, 'm', /missing/);
    assert.deepEqual(
      f.caught.map(({ error }) => /cannot listen on 127.0.0.1.*EADDRINUSE/.test(error.message)),
      [true],
    );
    assert.deepEqual(await (await modbusClient(port)).registers(1, 1), [7]);
  });

  it('answers a request that waited for a blocked gateway with what is true by then', async () => {
    const [device, port] = [await simulatorProcess(), await freeTcpPort()];
    const m = { type: 'adar-modbus', port, signals: ['adar/cell/group'] };
    const f = await flow({
      s: sensorNode(device.port, { name: 'north' }),
      a: alarmNode(),
      g: groupNode('cell', [NORTH]),
      m,
    });
    await f.reaches('g', 'clear');
    const plc = await modbusClient(port);
    await device.play([[0, { unplugged: true }]]);
    await sleep(100);
    const asked = plc.registers(0, 2);
    blockEventLoop(600);
    assert.deepEqual(
      (await asked).map((value) => value & 0xff),
      [0, 3],
    );
  });
});
