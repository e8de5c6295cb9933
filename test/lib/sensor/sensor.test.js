const assert = require('node:assert/strict');
const { once, setMaxListeners } = require('node:events');
const { AdarError, Sensor } = require('../../..');
const { freeUdpPort, scriptedServer, stubDns, udp } = require('../../support/network');
const { INTRUDER, rig, sensorAt, simulator } = require('../../support/rig');
const { sleep, until } = require('../../support/scope');

describe('Sensor', () => {
  for (const protocol of ['v0', 'v1']) {
    it(`detects ${protocol} and reads it`, async () => {
      const { sensor, device } = await rig({ protocol });
      device.control({ ...INTRUDER, errorMask: 1 << 10 });
      assert.equal((await sensor.getDeviceInfo()).name, 'ADAR simulator');
      assert.equal(sensor.protocol, protocol);
      const frame = await sensor.getFrame();
      assert.deepEqual(frame.points[0], { x: 0, y: 0, z: 0.5, strength: 1500, classification: 7 });
      assert.deepEqual(await sensor.getStatus(), frame.status);
      assert.deepEqual(await sensor.getErrors(), { errorMask: 1024, messages: ['Simulated: needs service'] });
      assert.equal(await sensor.getTransmissionCode(), 1);
      if (protocol === 'v0') assert.ok((await sensor.getStatistics()).protective > 0);
      else await assert.rejects(sensor.getStatistics(), { code: 'UNSUPPORTED' });
      await until(() => device.state.observers === 0);
    });
  }

  const STREAMS = {
    // Without acknowledgements, the slot expires halfway.
    'confirmable notifications': { confirmable: true, observerExpiryMs: 400, rate: 25 },
    'one datagram of 6,500 points': { points: 6500, rate: 20 },
    'Block2, confirmable': { points: 500, blockSize: 1024, confirmable: true },
    'small blocks on v0': { protocol: 'v0', points: 20, blockSize: 16 },
    "a frame in the registration's reply": { frameInReply: true },
    'v1 that still serves the v0 paths': { legacyPaths: true },
  };
  for (const [name, options] of Object.entries(STREAMS)) {
    it(`streams ${name}, in order, and deregisters`, async () => {
      const { sensor, device, link } = await rig(options);
      const times = [];
      for await (const frame of sensor.frames()) {
        assert.equal(frame.points.length, options.points ?? 100);
        if (times.push(frame.timestampUs) === 20) break;
      }
      assert.deepEqual(
        times,
        [...new Set(times)].sort((a, b) => a - b),
      );
      assert.equal(sensor.protocol, options.protocol ?? 'v1');
      await until(() => device.state.observers === 0);
      assert.equal(link.requests.filter((request) => request.option('Observe')?.length === 0).length, 1);
    });
  }

  it('sends nothing until it is used', async () => {
    const { link } = await rig();
    await sleep(300);
    assert.deepEqual(link.requests, []);
  });

  it('gives its slot back when all listeners are removed, and can be listened to again', async () => {
    const { sensor, device } = await rig();
    await once(
      sensor.on('frame', () => {}),
      'frame',
    );
    sensor.removeAllListeners();
    await until(() => device.state.observers === 0);
    assert.equal((await sensor.getFrame()).count, 100);
  });

  it('does not take silence for v0', async () => {
    const { sensor, device } = await rig({}, { name: 'dock', ackTimeoutMs: 30, maxRetransmit: 1 });
    device.control({ unplugged: true });
    const error = await sensor.getStatus().catch((failure) => failure);
    assert.ok(error instanceof AdarError);
    assert.equal(error.code, 'TIMEOUT');
    assert.match(error.message, /^dock: no answer from 127\.0\.0\.1/);
    device.control({ unplugged: false });
    await sensor.getStatus();
    assert.equal(sensor.protocol, 'v1');
  });

  it('keeps the timing of each sensor apart', async () => {
    const servers = [await scriptedServer(() => {}), await scriptedServer(() => {})];
    await Promise.allSettled(
      servers.map(({ port }, i) => sensorAt(port, { ackTimeoutMs: 10, maxRetransmit: i * 4 }).getStatus()),
    );
    assert.deepEqual(
      servers.map(({ requests }) => requests.length),
      [1, 5],
    );
  });

  it('says what to do when it is forced to the wrong generation', async () => {
    const { sensor } = await rig({ protocol: 'v1' }, { protocol: 'v0' });
    await assert.rejects(sensor.getStatus(), { code: 'UNSUPPORTED', message: /Set the protocol to auto/ });
  });

  it('refuses a reply with a bad CRC', async () => {
    const { sensor, link } = await rig();
    link.toClient = (datagram, pass) =>
      pass(Buffer.concat([datagram.subarray(0, -1), Buffer.of(~datagram.at(-1))]));
    await assert.rejects(sensor.getDeviceInfo(), { code: 'CORRUPT' });
  });

  it('names taken slots when a frame is asked for', async () => {
    const device = await simulator();
    await Promise.all(
      [1, 2].map(() =>
        once(
          sensorAt(device.port).on('frame', () => {}),
          'frame',
        ),
      ),
    );
    await assert.rejects(sensorAt(device.port).getFrame({ timeoutMs: 300 }), {
      code: 'REJECTED',
      message: /slots are taken/,
    });
  });

  it('makes a direct request, with the CRC', async () => {
    const { sensor } = await rig();
    assert.deepEqual(await sensor.request('PUT', '/transmission_code/v1', Buffer.of(3)), {
      code: '2.04',
      data: Buffer.alloc(0),
    });
    assert.deepEqual(await sensor.request('GET', 'transmission_code'), { code: '2.05', data: Buffer.of(3) });
    assert.equal((await sensor.request('GET', 'status/v0')).code, '5.01');
  });

  it('drops the oldest frames of a slow loop and counts them, and ends the loop on close', async () => {
    const { sensor } = await rig({ rate: 500, points: 0 });
    const all = [];
    const frames = sensor.on('frame', (frame) => all.push(frame)).frames();
    await until(() => frames.dropped > 10);
    assert.equal(all.length - frames.dropped, 64);
    const oldestKept = all[frames.dropped];
    assert.equal((await frames.next()).value, oldestKept);
    await sensor.close();
    assert.equal((await frames.next()).done, true);
    await assert.rejects(sensor.getStatus(), { code: 'CANCELLED' });
  });

  it('contains a listener that throws or rejects, and reports each once', async () => {
    const { sensor } = await rig();
    const warnings = [];
    let frames = 0;
    sensor.on('warning', ({ message }) => warnings.push(message));
    sensor
      .on('frame', () => assert.fail('thrown'))
      .on('frame', async () => assert.fail('rejected'))
      .on('frame', () => frames++);
    await until(() => frames > 5);
    assert.deepEqual(warnings, ['a "frame" listener failed: thrown', 'a "frame" listener failed: rejected']);
  });

  it('refuses the 33rd waiting operation at once, and never sends one that was cancelled', async () => {
    const { sensor, link, device } = await rig();
    device.control({ unplugged: true });
    const cancel = new AbortController();
    setMaxListeners(0, cancel.signal);
    const calls = Array.from({ length: 33 }, () =>
      sensor.setTransmissionCode(8, cancel).catch(({ code }) => code),
    );
    await assert.rejects(sensor.getStatus(), { code: 'QUEUE_FULL' });
    assert.equal(sensor.health.link.queued, 32);
    cancel.abort();
    assert.deepEqual([...new Set(await Promise.all(calls))], ['CANCELLED']);
    device.control({ unplugged: false });
    assert.equal(await sensor.getTransmissionCode(), 1);
    assert.deepEqual(link.writes(), []);
  });

  it('comes back with the same port and token, or the next port if that is busy', async () => {
    const { link } = await rig();
    const observe = async () => {
      const sensor = sensorAt(link.port);
      await sensor.getFrame();
      await sensor.close();
      return link.observer;
    };
    const first = await observe();
    assert.deepEqual(await observe(), first);
    await udp(undefined, first.port, '0.0.0.0');
    assert.deepEqual(await observe(), { ...first, port: first.port === 31999 ? 20000 : first.port + 1 });
  });

  it('reports a fixed local port that is busy, and takes it when it is free', async () => {
    const squatter = await udp(undefined, await freeUdpPort(), '0.0.0.0');
    const { sensor } = await rig({}, { localPort: squatter.port });
    const frames = sensor.frames();
    assert.match((await once(sensor, 'problem'))[0].message, new RegExp(`local port ${squatter.port}`));
    await squatter.close();
    assert.equal((await frames.next()).value.count, 100);
  });

  it('closes at once during a lookup that hangs', async () => {
    stubDns({ 'dock.test': 'hang' });
    const sensor = new Sensor({ host: 'dock.test', ackTimeoutMs: 60000 });
    const pending = assert.rejects(sensor.getStatus(), { code: 'CANCELLED' });
    await sensor.close();
    await pending;
  });
});
