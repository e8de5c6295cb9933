const assert = require('node:assert/strict');
const { alarmNode, flow, sensorNode } = require('../support/flow');
const { INTRUDER, NOBODY, simulator } = require('../support/rig');
const { defer, sleep, until } = require('../support/scope');

describe('adar-zone-alarm', () => {
  it('starts unknown, then follows its own zone alone', async () => {
    const device = await simulator();
    const f = await flow({
      s: sensorNode(device.port, { name: 'hall/dock+3#' }),
      a: alarmNode(),
      outer: alarmNode({ zone: 'outerWarning', output: 'clear', topic: 'plant/7/' }),
      any: alarmNode({ zone: 'any', output: 'event' }),
    });
    await f.reaches('a', 'clear');
    device.control({ objects: [{ x: 0, y: 0, z: 2.5, points: 1 }] });
    await f.reaches('outer', 'occupied');
    device.control({ objects: [{ x: 0, y: 0.28, z: 0.96, points: 1 }] });
    const { topic, sensor, transition } = await f.reaches('a', 'occupied');

    assert.equal(topic, 'adar/hall_dock_3_/zone/protective');
    assert.deepEqual(sensor, {
      name: 'hall/dock+3#',
      host: '127.0.0.1',
      port: device.port,
      serialNumber: 900000 + device.port,
    });
    assert.equal(f.out('a')[0].sensor.serialNumber, null);
    const { durationMs, at, timestampUs, ...rest } = transition;
    assert.deepEqual(rest, {
      zone: 'protective',
      state: 'occupied',
      previous: 'clear',
      reason: null,
      alarm: true,
      zonePreset: 0,
      nearest: { x: 0, y: 0.28, z: 0.96, range: 1 },
      repeat: false,
    });
    assert.ok(durationMs > 0 && timestampUs > 0 && Math.abs(at - Date.now()) < 5000);
    assert.deepEqual(f.readings('a'), ['starting', 'clear', 'occupied']);
    assert.deepEqual(
      f.out('a').map(({ payload }) => payload),
      [true, false, true],
    );
    assert.deepEqual(
      f.out('outer').map(({ payload }) => payload),
      [false, true, false],
    );
    assert.equal(f.out('outer')[0].topic, 'plant/7/zone/outerWarning');
    assert.deepEqual(
      f.out('any').map(({ payload }) => payload),
      f.out('any').map((msg) => msg.transition),
    );
    assert.deepEqual(
      f
        .out('a', 1)
        .map(({ topic, payload }) => [topic.split('/')[2], payload])
        .slice(0, 4),
      [
        ['word', 0x100],
        ['word', 0x20f],
        ['word', 0x30b],
        ['word', 0x408],
      ],
    );
    assert.equal(device.state.observers, 1);
  });

  it('repeats on input, and on each heartbeat if told to', async () => {
    const device = await simulator();
    const f = await flow({
      s: sensorNode(device.port),
      a: alarmNode({ heartbeatMs: '50' }),
      r: alarmNode({ heartbeatMs: 50, repeat: 'true' }),
    });
    await until(
      () =>
        f.out('r').filter(({ transition }) => transition.repeat && transition.state === 'clear').length >= 3,
    );
    assert.deepEqual(f.readings('a'), ['starting', 'clear']);
    assert.ok(f.out('a', 1).length >= 4);
    f.node('a').receive({ retain: true });
    const again = await until(() => f.out('a')[2]);
    assert.deepEqual([again.payload, again.transition.repeat, again.retain], [false, true, undefined]);
  });

  it('waits out its delays, but not for unknown', async () => {
    const device = await simulator();
    const f = await flow({
      s: sensorNode(device.port),
      a: alarmNode(),
      slow: alarmNode({ onDelayMs: 800, offDelayMs: 300 }),
    });
    const lag = async (reading) =>
      (await f.reaches('slow', reading)).transition.at - f.out('a').at(-1).transition.at;
    assert.ok((await lag('clear')) >= 299);
    device.control(INTRUDER);
    await f.reaches('a', 'occupied');
    device.control(NOBODY);
    await sleep(850);
    device.control(INTRUDER);
    // The on-delay counts from the measurement, which a slow round trip puts earlier.
    assert.ok((await lag('occupied')) >= 500);
    device.control({ errorMask: 1 });
    assert.ok((await lag('device-error')) < 50);
    assert.deepEqual(f.readings('slow'), ['starting', 'clear', 'occupied', 'device-error']);
  });

  it('holds no-preset through empty frames, until a point without it arrives', async () => {
    const device = await simulator({ points: 0 });
    const f = await flow({ s: sensorNode(device.port), a: alarmNode() });
    await f.reaches('a', 'clear');
    device.control({ zonePreset: 9, ...INTRUDER });
    await f.reaches('a', 'no-preset');
    device.control({ zonePreset: 0, ...NOBODY });
    await sleep(200);
    device.control({ objects: [{ z: 5 }] });
    await f.reaches('a', 'clear');
    assert.ok(f.out('a').at(-1).transition.durationMs >= 150);
  });

  const BAD = {
    'its own setting': [
      { s: sensorNode(9), a: alarmNode({ onDelayMs: 'soon', output: 'clear', heartbeatMs: 30 }) },
      /^onDelayMs must be a number/,
    ],
    'a mistyped output': [
      { s: sensorNode(9), a: alarmNode({ output: 'claer', heartbeatMs: 30 }) },
      /^output must be one of/,
    ],
    "its sensor's setting": [
      { s: sensorNode(9, { staleMs: -1 }), a: alarmNode({ output: 'clear', heartbeatMs: 30 }) },
      /^staleMs must be/,
    ],
    'an unset variable': [
      {
        s: sensorNode(9, { host: '${ADAR_TEST_UNSET}' }),
        a: alarmNode({ output: 'clear', heartbeatMs: 30 }),
      },
      /^host refers to/,
    ],
    'no sensor': [{ a: alarmNode({ sensor: '', output: 'clear', heartbeatMs: 30 }) }, /^sensor is not set/],
  };
  for (const [name, [nodes, error]] of Object.entries(BAD)) {
    it(`is misconfigured, red and never clear with ${name}`, async () => {
      const f = await flow(nodes);
      await until(() => f.out('a', 1).length >= 3);
      assert.deepEqual([f.readings('a'), f.out('a')[0].payload], [['misconfigured'], false]);
      assert.ok(f.out('a', 1).every(({ payload }) => (payload & 0xff) === 0));
      assert.equal(f.logged('ERROR').length, 1);
      assert.match(f.logged('ERROR')[0], error);
      assert.equal(f.statuses('a').at(-1).fill, 'red');
    });
  }

  it('takes settings from the environment', async () => {
    const device = await simulator();
    Object.assign(process.env, {
      ADAR_TEST_HOST: `coap://127.0.0.1:${device.port}/`,
      ADAR_TEST_ZONE: 'innerWarning',
    });
    defer(() => delete process.env.ADAR_TEST_HOST && delete process.env.ADAR_TEST_ZONE);
    const f = await flow({
      s: { type: 'adar-sensor', host: '${ADAR_TEST_HOST}' },
      a: alarmNode({ zone: '${ADAR_TEST_ZONE}' }),
    });
    assert.equal((await f.reaches('a', 'clear')).topic, 'adar/127.0.0.1/zone/innerWarning');
  });

  it('changes its status a few times a second at most, and ends on the true one', async () => {
    const device = await simulator();
    const f = await flow({ s: sensorNode(device.port), a: alarmNode() });
    const startedAt = performance.now();
    for (let i = 0; i <= 20; i++) {
      device.control(i % 2 ? NOBODY : INTRUDER);
      await f.reaches('a', i % 2 ? 'clear' : 'occupied');
    }
    await sleep(400);
    assert.ok(f.statuses('a').length <= 1 + (performance.now() - startedAt) / 250);
    assert.match(f.statuses('a').at(-1).text, /occupied/);
  });
});
