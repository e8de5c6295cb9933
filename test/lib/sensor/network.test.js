const assert = require('node:assert/strict');
const { INTRUDER, rig } = require('../../support/rig');
const { replace, until } = require('../../support/scope');

const STRICT = { duplicateCache: true, oneConfirmable: true, confirmable: true };
const ignore = () => {};

/** Returns the function that moves the monotonic clock forward. */
function fastClock() {
  let aheadMs = 0;
  const now = replace(performance, 'now', () => now.call(performance) + aheadMs);
  return (ms) => (aheadMs += ms);
}

describe('a sensor on a strict server', () => {
  it('comes up though each response follows its empty ACK by 600 ms, and registers once', async () => {
    const { sensor, link } = await rig({ ...STRICT, separateResponseMs: 600 });
    const failures = [];
    sensor.on('disconnect', ({ message }) => failures.push(message));
    assert.equal((await sensor.getFrame({ timeoutMs: 8000 })).count, 100);
    assert.deepEqual(failures, []);
    assert.ok(link.requests.filter((request) => request.option('Observe')?.length === 0).length <= 2);
  });

  it('is answered after it has cancelled a request', async () => {
    const { sensor, link } = await rig({ ...STRICT, separateResponseMs: 50 });
    const cancel = new AbortController();
    link.toClient = (datagram, pass) => (cancel.abort(), pass(datagram));
    await assert.rejects(sensor.getStatus(cancel), { code: 'CANCELLED' });
    assert.equal((await sensor.getStatus()).state, 'Enabled');
  });

  it('changes settings through separate responses', async () => {
    const { sensor } = await rig({ ...STRICT, separateResponseMs: 5 });
    assert.equal((await sensor.configure({ state: 'Disabled', transmissionCode: 4 })).confirmed, true);
  });

  it('fetches fewer frames than message IDs would last for, and still sees the zones in the others', async () => {
    const { sensor, link, device } = await rig({ ...STRICT, points: 100, blockSize: 32, rate: 25 });
    const startedAt = performance.now();
    let glimpsed = 0;
    device.control(INTRUDER);
    sensor.on('sight', (sight) => (glimpsed |= sight.glimpsed));
    await until(() => sensor.link.meter.skipped > 15 && sensor.health.link.frames > 0, 15000);
    const ids = new Set(link.requests.map(({ messageId }) => messageId));
    assert.ok(ids.size < (performance.now() - startedAt) / 4 + 100, `${ids.size} IDs`);
    assert.equal(glimpsed, 7);
  });

  it('says so if frames have too many blocks to stay fresh', async () => {
    const { sensor } = await rig({ points: 70, blockSize: 16, rate: 10 }, { staleMs: 100 });
    const problems = [];
    sensor.on('frame', ignore).on('problem', (problem) => problems.push(problem?.message));
    await until(() => problems.some((message) => /so many blocks/.test(message)), 15000);
  });
});

describe('a sensor behind a NAT', () => {
  for (const unplugged of [false, true]) {
    it(`sends from the frames' port every few seconds ${unplugged ? 'through an outage' : 'while frames flow'}`, async () => {
      const skip = fastClock();
      const { sensor, link, device } = await rig({}, { staleMs: unplugged ? 200 : 60000 });
      sensor.on('frame', ignore);
      await until(() => sensor.sight().frame);
      device.control({ unplugged });
      if (unplugged) await until(() => !sensor.health.connected);
      for (let round = 0; round < 3; round++) {
        link.requests.length = 0;
        skip(5100);
        await until(() => link.requests.some(({ port }) => port === link.observer.port), 3000);
        // An answer that came after the next skip would count as a new round trip.
        const { frames } = sensor.health.link;
        await until(() => unplugged || sensor.health.link.frames > frames + 15);
      }
    });
  }
});

describe('a sensor on a slow network', () => {
  it('does not register again while frames come late', async () => {
    const { sensor, link } = await rig({}, { staleMs: 40 });
    link.toClient = (datagram, pass) => setTimeout(pass, 60, datagram);
    sensor.on('frame', ignore);
    await until(() => sensor.health.link.frames > 75);
    assert.equal(sensor.sight().frame, null);
    assert.ok(link.requests.filter((request) => request.option('Observe')?.length === 0).length <= 3);
  });
});
