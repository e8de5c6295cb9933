const assert = require('node:assert/strict');
const { Frame } = require('../../../dist/lib/sensor/frame');
const { Repeats } = require('../../../dist/lib/sensor/repeats');
const { Eye } = require('../../../dist/lib/sensor/sight');
const { stateCode } = require('../../../dist/lib/protocol/names');
const { Alarm } = require('../../../dist/lib/signals/alarm');
const { zoneDetector } = require('../../../dist/lib/signals/detector');
const { watch } = require('../../../dist/lib/signals/watch');
const { encode } = require('../../support/network');
const { editFrame, INTRUDER, NOBODY, rig } = require('../../support/rig');
const { defer, replace, until } = require('../../support/scope');

/** A zone alarm is all that listens. `steady` waits until frames pass without any event. */
async function alarmAlone(offDelayMs = 0, staleMs = 3000) {
  const { sensor, device, link } = await rig({}, { staleMs });
  const [transitions, heard] = [[], { events: 0, bits: 0 }];
  const outputs = {
    transition: (transition) => transitions.push(transition),
    word: (word) => (heard.bits = word & 0xff),
  };
  const detector = zoneDetector('protective', sensor);
  const alarm = new Alarm(detector, { onDelayMs: 0, offDelayMs }, outputs, 'starting', performance.now());
  defer(watch([sensor], alarm, 0));
  sensor.on('gist', () => heard.events++);
  const frames = () => sensor.health.link.frames;
  const steady = () =>
    until(async () => {
      const [events, before] = [heard.events, frames()];
      await until(() => frames() >= before + 5);
      return heard.events === events;
    });
  const reaches = (state) => until(() => transitions.at(-1)?.state === state);
  const edit = (change) =>
    link.onFrames((_datagram, pass, packet) =>
      pass(encode({ ...packet, payload: editFrame(packet.payload, 'v1', change) })),
    );
  return { sensor, device, alarm, transitions, heard, frames, steady, reaches, edit };
}

describe('frames that change nothing', () => {
  it('raise no event, and are still what a repeat, a distance and the sight are made of', async () => {
    const { sensor, device, alarm, steady, reaches } = await alarmAlone();
    device.control(INTRUDER);
    await reaches('occupied');
    await steady();
    const first = alarm.repeat(performance.now());
    device.control({ objects: [{ x: 0, y: 0, z: 0.3 }] });
    await steady();
    const later = alarm.repeat(performance.now());
    const tenths = [first.nearest, later.nearest, alarm.nearest()].map(({ range }) => Math.round(range * 10));
    assert.deepEqual(tenths, [4, 2, 2]);
    const { frame } = sensor.sight();
    assert.deepEqual([frame.fresh, frame.timestampUs, frame.points[0].z], [true, later.timestampUs, 0.3]);
    assert.equal(sensor.health.level, 'OK');
  });

  it('all reach a listener that comes later', async () => {
    const { sensor, frames, steady } = await alarmAlone();
    await steady();
    const [before, got] = [frames(), []];
    sensor.on('frame', (frame) => got.push(frame));
    await until(() => frames() >= before + 5);
    assert.equal(got.length, frames() - before);
  });

  it('end an off-delay, and pass unheard again after it', async () => {
    const { device, steady, reaches } = await alarmAlone(200);
    device.control(INTRUDER);
    await reaches('occupied');
    await steady();
    device.control(NOBODY);
    await reaches('clear');
    await steady();
    device.control({ errorMask: 1 << 9 });
    await reaches('unknown');
  });

  it('end the off-delay of a zone that only the word shows', async () => {
    const { device, heard, steady } = await alarmAlone(60);
    device.control({ objects: [{ z: 2.6 }] });
    await until(() => heard.bits === 0b1011);
    await steady();
    device.control(NOBODY);
    await until(() => heard.bits === 0b1111, 2000);
  });

  it('are missed when they stop, though nobody asks', async () => {
    const { device, steady, reaches } = await alarmAlone(0, 300);
    await reaches('clear');
    await steady();
    device.control({ unplugged: true });
    await reaches('unknown');
  });

  const setNoPreset = (frame) => (frame[25] |= 16);
  const addAnHour = (frame) => frame.writeBigUInt64LE(frame.readBigUInt64LE() + 3_600_000_000n);
  const leave = () => {};
  for (const [what, first, then] of [
    ['a point without a preset', leave, setNoPreset],
    ['a clock that begins anew', addAnHour, leave],
  ])
    it(`do not hide ${what}`, async () => {
      const { transitions, steady, reaches, edit } = await alarmAlone();
      edit(first);
      await reaches('clear');
      await steady();
      const before = transitions.length;
      edit(then);
      assert.equal((await until(() => transitions[before], 2000)).state, 'unknown');
    });
});

describe('frames that are not yet booked', () => {
  /** Resolves with what `ask` gives when this many have just been taken in a row. */
  function whenTaken(count, ask) {
    let [row, answer] = [0, undefined];
    const take = replace(Repeats.prototype, 'take', function (datagram, start) {
      const taken = take.call(this, datagram, start);
      row = taken && this.waiting > 1 ? row + 1 : Number(taken);
      if (row === count) answer ??= [ask(datagram.subarray(start))];
      return taken;
    });
    return until(() => answer).then(([value]) => value);
  }

  it('count for whoever asks how long the sight lasts', async () => {
    const { sensor } = await alarmAlone();
    const reason = await whenTaken(3, () => sensor.gist(sensor.link.eye.until + 1).reason);
    assert.equal(reason, null);
  });

  it('give the distance', async () => {
    const { sensor, device, reaches, edit } = await alarmAlone();
    let millimetres = 100;
    edit((frame) => frame.fill(0, 16, 20).writeInt16LE((millimetres = (millimetres + 1) % 300), 20));
    device.control(INTRUDER);
    await reaches('occupied');
    const [range, sent] = await whenTaken(3, (body) => [sensor.lease.range(1), body.readInt16LE(20)]);
    assert.equal(range, sent / 1000);
  });

  it('reach the clock before an answer that came after them', async () => {
    const { sensor } = await alarmAlone();
    const state = await whenTaken(3, (body) => {
      const { observation, clock, repeats } = sensor.link.stream;
      observation.events.answered(performance.now());
      return [clock.isLater(Number(body.readBigUInt64LE())), clock.trip !== null, repeats.taking];
    });
    assert.deepEqual(state, [false, true, false]);
  });
});

describe('a renewed sight', () => {
  const arrival = (at) => ({ at, ageMs: 0, verdict: 'fresh', expiresAt: at + 500 });
  const frame = (at, zoneBits) => {
    const status = { stateCode: stateCode('Enabled'), errorMask: 0, zoneBits };
    return new Frame(Buffer.alloc(16), { timestampUs: at, count: 0, status }, arrival(at), false);
  };
  function renewed() {
    const eye = new Eye();
    eye.see(frame(0, 0));
    eye.steady = true;
    eye.renew(Buffer.alloc(16), arrival(100));
    return eye;
  }

  it('lasts exactly as long as the last frame, without any timer', () => {
    for (const ask of ['gist', 'at'])
      assert.deepEqual(
        [599, 600].map((now) => renewed()[ask](now).reason),
        [null, 'stale'],
      );
  });

  it('gives way to any other news, and takes a whole frame to come back', () => {
    for (const tell of [
      (eye) => eye.see(frame(200, 1)),
      (eye) => eye.glimpse(1, 200),
      (eye) => eye.lose('wrong-device'),
    ]) {
      const eye = renewed();
      tell(eye);
      const { reason, latest, glimpsed } = eye.at(200);
      assert.ok(reason || glimpsed || latest.wire.zoneBits);
      assert.deepEqual([eye.gist(200) === eye.at(200), eye.steady], [true, false]);
    }
  });
});
