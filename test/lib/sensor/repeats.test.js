const assert = require('node:assert/strict');
const { crc32 } = require('node:zlib');
const { PathCrc } = require('../../../dist/lib/protocol/crc');
const { FrameClock } = require('../../../dist/lib/sensor/clock');
const { Repeats } = require('../../../dist/lib/sensor/repeats');
const { anySpell, runLink, within } = require('../../support/link-model');
const { bytes, check, fc, mutationsOf } = require('../../support/properties');
const { replace } = require('../../support/scope');

const HEAD = Buffer.from('any CoAP header');
const ANY_TIME = { latestUs: 0, leastGapMs: 1, mostGapMs: 1e9, offsetMs: 0, slackMs: 1e12, until: 1e12 };

/** Enabled, with one point in the protective zone. Written out, so as not to lean on the product's encoder. */
function frame(timestampUs, { millimetres = 500, edit = () => {} } = {}) {
  const bytes = Buffer.alloc(26);
  bytes.writeBigUInt64LE(BigInt(timestampUs));
  bytes[9] = 3;
  bytes[11] = bytes[25] = 1;
  bytes.writeInt16LE(millimetres, 20);
  edit(bytes);
  return bytes;
}

function sealed(bytes) {
  const crc = Buffer.alloc(4);
  crc.writeUInt32LE(crc32(bytes, crc32('pointcloud/v1')));
  return Buffer.concat([bytes, crc]);
}

function opened(generation = 'v1') {
  const booked = [];
  const repeats = new Repeats((timestampUs, _at, bytes) => booked.push([timestampUs, bytes]));
  if (generation === 'v1') repeats.crc = new PathCrc('pointcloud/v1');
  repeats.note(frame(0));
  repeats.open(ANY_TIME);
  return { repeats, booked, offer: (body) => repeats.take(Buffer.concat([HEAD, body]), HEAD.length) };
}

describe('the range that is kept for a reader', () => {
  const points = fc.array(fc.tuple(within(1, 5000), fc.nat(7)), { maxLength: 4 });
  const step = fc.record({
    points,
    zoneBits: fc.constantFrom(7, 7, 7, 3),
    usual: fc.boolean(),
    asks: fc.nat(7),
  });

  function withPoints(timestampUs, { points, zoneBits }) {
    const each = points.map(([millimetres, zones]) =>
      frame(0, { millimetres, edit: (bytes) => (bytes[25] = zones) }).subarray(16),
    );
    const header = frame(timestampUs, { edit: (bytes) => (bytes[11] = zoneBits) }).subarray(0, 16);
    return Buffer.concat([header, ...each]);
  }

  it("is the newest frame's or none, for each sensor and set of zones [property]", () =>
    check(
      fc.property(fc.array(fc.tuple(fc.nat(1), step), { maxLength: 40 }), (steps) => {
        const sensors = [0, 1].map(() => ({ ...opened(), asked: new Set(), zoneBits: 1, kept: {} }));
        steps.forEach(([which, step], i) => {
          const sensor = sensors[which];
          const bytes = withPoints((i + 1) * 1000, step);
          if (step.usual || !sensor.offer(sealed(bytes))) sensor.repeats.note(bytes);
          if (step.zoneBits !== sensor.zoneBits) sensor.asked.clear();
          sensor.zoneBits = step.zoneBits;
          for (let zones = 1; zones <= 7; zones++) {
            const inside = step.points.filter(([, bits]) => bits & zones).map(([mm]) => mm / 1000);
            sensor.kept[zones] = sensor.asked.has(zones) && inside.length > 0 ? Math.min(...inside) : NaN;
          }
          for (const { repeats, kept } of sensors)
            for (let zones = 1; zones <= 7; zones++) {
              const { sheet, slot } = repeats.rangeCell(zones);
              assert.equal(sheet[slot], kept[zones] ?? NaN);
            }
          if (step.asks === 0) return;
          sensor.repeats.range(step.asks);
          sensor.asked.add(step.asks);
        });
      }),
    ));
});

describe('frames that wait to be booked', () => {
  it('are whole and intact [property]', () => {
    const good = sealed(frame(1000));
    return check(
      fc.property(mutationsOf(good), (body) => assert.equal(opened().offer(body), body.equals(good))),
    );
  });

  it('are checked alike behind a header of any length [property]', () =>
    check(
      fc.property(bytes(40, 9), fc.boolean(), (head, intact) => {
        const body = sealed(frame(1000));
        body[22] ^= intact ? 0 : 1;
        const datagram = Buffer.concat([head, body]);
        assert.equal(opened().repeats.take(datagram, head.length), intact);
        assert.deepEqual(datagram.subarray(head.length), body);
      }),
    ));

  it('have the status of the last frame, in each bit, and its preset', () => {
    for (let bit = 0; bit < 64; bit++) {
      const edit = (bytes) => (bytes[8 + (bit >> 3)] ^= 1 << (bit & 7));
      assert.equal(opened().offer(sealed(frame(1000, { edit }))), false, `bit ${bit}`);
    }
    assert.equal(opened().offer(sealed(frame(1000, { edit: (bytes) => (bytes[25] |= 16) }))), false);
  });

  it('have the size of a frame, also where there is no CRC', () => {
    const sizes = [0, 15, 16, 25, 26].filter((size) => opened('v0').offer(frame(1000).subarray(0, size)));
    assert.deepEqual(sizes, [16, 26]);
  });

  it('are each booked once and in order, however many come, and apart from those of other sensors', () => {
    const sensors = Array.from({ length: 300 }, () => opened());
    const stamps = (i) => Array.from({ length: 100 }, (_, n) => (n + 1) * 20000 + i);
    const taken = sensors.map(({ offer }, i) =>
      stamps(i).filter((us) => offer(sealed(frame(us, { millimetres: 1000 + i })))),
    );
    sensors.forEach(({ repeats, booked }, i) => {
      assert.equal(repeats.range(1), (1000 + i) / 1000);
      repeats.book();
      repeats.close();
      assert.ok(taken[i].length >= 25, 'half a second at 50 Hz');
      assert.deepEqual(
        booked.map(([us]) => us),
        taken[i],
      );
      assert.deepEqual(booked.at(-1)[1], frame(taken[i].at(-1), { millimetres: 1000 + i }));
      assert.deepEqual([repeats.range(1), sensors[i].offer(sealed(frame(9e6)))], [undefined, false]);
    });
  });
});

describe("the clock's stride", function () {
  if (this.timeout() > 0) this.timeout(60000);

  /** The share of frames that could wait. The clock must find each of them fresh, and in time. */
  function shareInStride(link) {
    let [now, taken, takes, frames, freshUntil] = [0, false, 0, 0, 0];
    const real = replace(performance, 'now', () => now);
    const repeats = new Repeats(() => {});
    repeats.note(frame(0));
    const watcher = {
      before(_clock, { at, timestampUs }) {
        now = at;
        taken = timestampUs !== undefined && repeats.take(frame(timestampUs), 0);
      },
      after(clock) {
        if (taken) return assert.equal(clock.wantsRoundTrip(now), false);
        repeats.close();
        const stride = clock.stride(Infinity);
        if (stride) repeats.open(stride);
      },
    };
    const onFrame = (_now, _measuredAt, arrival) => {
      if (taken) assert.deepEqual([arrival?.verdict, now < freshUntil], ['fresh', true]);
      if (arrival) freshUntil = arrival.expiresAt;
      takes += Number(taken);
      frames++;
    };
    try {
      runLink(link, onFrame, watcher);
    } finally {
      performance.now = real;
    }
    return takes / frames;
  }

  it('holds no frame that the clock would doubt, under any mix of faults [property]', () => {
    const mild = fc.record({
      ms: within(20, 1500),
      queueMs: fc.tuple(within(1, 150), within(1, 150)),
      loss: fc.constantFrom(0, 0.5, 0.8),
      reorderMs: fc.constantFrom(0, 30, 100),
      stepMs: fc.oneof(fc.constant(0), within(-300, 300)),
    });
    const link = fc.record({
      hertz: within(10, 50),
      seed: fc.nat(),
      staleMs: fc.constantFrom(150, 500, 500, 3000, 20000),
      spells: fc.array(fc.oneof(mild, mild, anySpell(within(200, 6000))), { minLength: 4, maxLength: 12 }),
    });
    return check(
      fc.property(link, (each) => void shareInStride(each)),
      400,
    );
  });

  it('holds most frames of a healthy link', () => {
    assert.ok(shareInStride({ hertz: 50, spells: [{ ms: 60000, reorderMs: 5 }] }) > 0.9);
    assert.ok(shareInStride({ hertz: 10, spells: [{ ms: 60000, reorderMs: 5 }] }) > 0.7);
  });

  it('is not given after a slow round trip, though the frames seem young', () => {
    const clock = new FrameClock(500, 0);
    const strideAfter = (sentAt, now) => {
      clock.roundTrip(sentAt, now - 1);
      clock.judge(now * 1000, now);
      return clock.stride(Infinity);
    };
    for (let now = 20; now < 1000; now += 20) strideAfter(now - 2, now);
    assert.notEqual(strideAfter(998, 1000), null);
    assert.equal(strideAfter(400, 1020), null);
  });

  it("ends when a second device's frames have lasted, even under a long staleMs", () => {
    const clock = new FrameClock(20000, 0);
    let now = 0;
    const both = () => {
      now += 20;
      if (clock.wantsRoundTrip(now)) clock.roundTrip(now - 2, now - 1);
      const { verdict } = clock.judge(60e6 + now * 1000, now);
      clock.judge(54e6 + now * 1000 + 1, now);
      return verdict;
    };
    while (now < 100) both();
    for (let stride; (stride = clock.stride(Infinity));) assert.equal(both(), 'fresh', `${stride.latestUs}`);
    assert.equal(both(), 'late');
  });
});
