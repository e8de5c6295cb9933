const assert = require('node:assert/strict');
const { FrameClock } = require('../../../dist/lib/sensor/clock');
const { check, fc } = require('../../support/properties');

const STALE_MS = 500;

/** Feeds `[arrivalMs, timestampMs]` frames, with a round trip of `tripMs` whenever the clock wants one. */
function play(frames, tripMs = 1) {
  const clock = new FrameClock(STALE_MS, 0);
  let sentAt = null;
  let lastSent = -Infinity;
  return frames.map(([now, timestampMs]) => {
    if (sentAt !== null && now >= sentAt + tripMs) {
      clock.roundTrip(sentAt, sentAt + tripMs);
      sentAt = null;
    }
    const verdict = clock.judge(Math.round(timestampMs * 1000), now)?.verdict ?? 'old';
    if (sentAt === null && now - lastSent >= 300 && clock.wantsRoundTrip(now)) sentAt = lastSent = now;
    return { now, verdict };
  });
}

/** Frames each 20 ms from `from` to `to`. */
function stream(from, to, timestampOf = (now) => now + 60000) {
  return Array.from({ length: (to - from) / 20 }, (_, i) => [from + i * 20, timestampOf(from + i * 20)]);
}

const phases = (verdicts) =>
  verdicts.map(({ verdict }) => verdict).filter((verdict, i, all) => verdict !== all[i - 1]);

describe('FrameClock', () => {
  it('needs a second, later frame before one is fresh', () => {
    assert.deepEqual(phases(play(stream(0, 200))), ['first', 'fresh']);
    assert.deepEqual(phases(play(stream(0, 5000, () => 7))), ['first', 'old']);
  });

  it('takes a backlog as late, until it has drained', () => {
    const backlog = stream(1000, 2000).map(([now, timestamp]) => [2000 + now / 1000, timestamp]);
    const verdicts = play([...stream(0, 1000), ...backlog]);
    assert.deepEqual(phases(verdicts), ['first', 'fresh', 'late', 'fresh']);
    assert.equal(verdicts.filter(({ verdict }) => verdict === 'late').length, 38);
  });

  it('takes first frames that waited in the socket as late', () => {
    assert.deepEqual(
      phases(play(stream(0, 1000).map(([now, timestamp]) => [1000 + now / 1000, timestamp]))),
      ['late', 'fresh'],
    );
  });

  it('does not mistake a steady queue for a paused clock', () => {
    const queued = stream(2000, 20000, (now) => now + 59000);
    assert.deepEqual(phases(play([...stream(0, 1000), ...queued], 1000)), ['first', 'fresh', 'late']);
    assert.deepEqual(phases(play([...stream(0, 1000), ...queued], 1)), ['first', 'fresh', 'late', 'fresh']);
  });

  it('follows a restart only once the old clock is stale, and then ignores stragglers from before it', () => {
    const restarted = (now) => now - 1000;
    const verdicts = play([
      ...stream(0, 1000),
      ...stream(1000, 2000, restarted),
      [2000, 61000],
      ...stream(2020, 2200, restarted),
    ]);
    assert.deepEqual(phases(verdicts), ['first', 'fresh', 'old', 'fresh', 'old', 'fresh']);
    assert.equal(verdicts.findLast(({ now, verdict }) => now < 2000 && verdict === 'old').now, 1460);
  });

  it('goes stale at a restart too when the new clock soon passes the old', () => {
    const verdicts = play([...stream(0, 300, (now) => now), ...stream(300, 1200, (now) => now - 300)]);
    assert.deepEqual(phases(verdicts), ['first', 'fresh', 'old', 'fresh']);
    assert.equal(verdicts.findLast(({ verdict }) => verdict === 'old').now, 760);
  });

  it('does not follow a burst of old frames in a silence', () => {
    const replayed = stream(0, 800).map(([now, timestamp]) => [2000 + now / 100, timestamp]);
    assert.deepEqual(phases(play([...stream(0, 1000), ...replayed])), ['first', 'fresh', 'old']);
  });

  it('does not follow copies of old frames, however steadily they come', () => {
    const copies = stream(3000, 4500, (now) => now + 58500);
    assert.deepEqual(phases(play([...stream(0, 3000), ...copies])), ['first', 'fresh', 'old']);
  });

  it('recovers from one timestamp in the far future', () => {
    assert.deepEqual(phases(play([...stream(0, 1000), [1000, 1e12], ...stream(1020, 2000)])), [
      'first',
      'fresh',
      'old',
      'fresh',
    ]);
  });

  it('stays fresh under any steady drift [property]', () =>
    check(
      fc.property(fc.double({ min: 0.2, max: 5, noNaN: true }), (rate) => {
        assert.deepEqual(phases(play(stream(0, 20000, (now) => now * rate))), ['first', 'fresh']);
      }),
      100,
    ));

  it('is fresh again within a second, whatever the clock did before [property]', () =>
    check(
      fc.property(
        fc.array(fc.tuple(fc.nat(60), fc.nat(100000), fc.constantFrom(0, 0.5, 1, 2)), { maxLength: 6 }),
        fc.nat(100000),
        (spells, origin) => {
          let now = 0;
          const before = spells.flatMap(([frames, start, rate]) =>
            stream(now, (now += frames * 20), (at) => start + at * rate),
          );
          const after = play([...before, ...stream(now, now + 2000, (at) => origin + at - now)]);
          // The first second may still go by an earlier clock that this one happens to continue.
          assert.deepEqual(phases(after.filter((frame) => frame.now > now + 1500)), ['fresh']);
        },
      ),
    ));

  it('never calls a frame fresh that waited longer than staleMs in a queue [property]', () =>
    check(
      fc.property(
        fc.array(fc.tuple(fc.nat(2000), fc.integer({ min: 1, max: 60 }), fc.nat(25)), { maxLength: 8 }),
        (spells) => {
          // A reader that stalls, then takes some frames at its own pace. Round trips wait in the same queue.
          const clock = new FrameClock(STALE_MS, 0);
          let [sent, now, trip] = [0, 0, null];
          for (const [stallMs, frames, paceMs] of [[0, 10, 0], ...spells]) {
            now += stallMs;
            for (let i = 0; i < frames; i++) {
              sent += 20;
              now = Math.max(now + paceMs, sent);
              if (trip !== null && trip < sent) {
                clock.roundTrip(trip, now);
                trip = null;
              }
              if (clock.judge(sent * 1000, now)?.verdict === 'fresh')
                assert.ok(now - sent <= STALE_MS + 40, `${now - sent} ms old`);
              if (trip === null && clock.wantsRoundTrip(now)) trip = now;
            }
          }
        },
      ),
    ));
});
