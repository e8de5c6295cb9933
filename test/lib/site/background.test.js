const assert = require('node:assert/strict');
const { door } = require('../../../dist/lib/simulator/door');
const { room, walker } = require('../../../dist/lib/simulator/scene');
const { check, fc } = require('../../support/properties');
const {
  backgroundOf,
  bay,
  between,
  echoesIn,
  frameOf,
  ghosts,
  learn,
  person,
  reasonsOf,
  seen,
} = require('../../support/scenery');
const { seeded } = require('../../support/scope');

/** A bay, how it is seen, and what was taught of it. `more` adds points to the lesson. */
function taughtBay({ seed, hertz, count, jitterMm }, { more = () => [], fixed = () => [] } = {}) {
  const random = seeded(seed);
  const echoes = bay(random, count);
  const extra = fixed(random);
  const see = (these, seconds) => [...seen(random, these, seconds, jitterMm / 1000), ...ghosts(random)];
  const taught = learn(
    (seconds) => [...see([...echoes, ...extra], seconds), ...more(random, seconds)],
    hertz,
  );
  return { random, echoes, extra, see, hertz, taught, background: backgroundOf(taught) };
}

const cases = fc.record({
  seed: fc.noBias(fc.nat()),
  hertz: fc.constantFrom(10, 15, 20, 50),
  count: fc.integer({ min: 20, max: 120 }),
  jitterMm: fc.integer({ min: 0, max: 30 }),
});
const forBays = (test) => check(fc.property(cases, test), 10);
const named = (reasons) =>
  reasons.map(({ reason }) => reason).filter((reason, i) => i > 0 || reason !== 'starting');

function turned({ x, y, z, ...rest }, degrees, about) {
  const [sin, cos] = [Math.sin, Math.cos].map((f) => f((degrees * Math.PI) / 180));
  if (about === 'up') return { ...rest, x: cos * x - sin * z, y, z: sin * x + cos * z };
  return { ...rest, x, y: cos * y - sin * z, z: sin * y + cos * z };
}

describe('the background', () => {
  it('[property] hides echoes that flicker and jitter, and not someone who walked through the lesson', () =>
    forBays((given) => {
      // In at some time, a stop of 3 s, and on, at 0.8 m/s.
      const start = given.seed % 14;
      const along = (t) => -2 + 0.8 * (t - start - Math.max(0, Math.min(3, t - start - 2)));
      const more = (random, t) => (t > start && along(t) < 0.4 ? person(random, along(t), 2) : []);
      const { random, echoes, see, background, hertz } = taughtBay(given, { more });
      reasonsOf(background, (t) => see(echoes, t), hertz, 0, 1);
      let [fixed, left] = [0, 0];
      for (let t = 1; t < 11; t += 0.1) {
        const visitor = person(random, between(random, -2, 0.4), 2);
        const points = [...visitor, ...seen(random, echoes, t, given.jitterMm / 1000)];
        const mask = [...background.mask(frameOf(points, t))];
        assert.deepEqual(mask.splice(0, visitor.length), Array(visitor.length).fill(0));
        const strays = mask.filter((bit) => bit === 0).length;
        assert.ok(strays < 3, `${strays} fixed echoes would fill a region`);
        fixed += mask.length;
        left += strays;
      }
      assert.ok(left / fixed < 0.002, `${left} of ${fixed}`);
    }));

  it('learns a faint echo, but not someone who stood where a few stray echoes fall', () => {
    const learned = (seconds) =>
      learn((t) => (seconds[Math.floor(t)] === 'x' ? [{ x: 0, y: 0, z: 2 }] : []), 10).echoes.length;
    const lessons = ['x..x.xxx...x...x..x.', 'x...xxxxx....x....x.', 'xxxxxx.xxx..xx...xx.'];
    assert.deepEqual(lessons.map(learned), [1, 0, 1]);
  });

  it('[property] notices after 5 s that the sensor is covered or moved, and when it is back', () =>
    forBays((given) => {
      const { random, echoes, see, hertz, taught } = taughtBay(given);
      const angle = between(random, 12, 40) * (random() < 0.5 ? -1 : 1);
      const mishaps = {
        covered: [],
        'covered by something that echoes': echoesIn(random, 20, {
          x: [-0.1, 0.1],
          y: [-0.1, 0.1],
          z: [0.1, 0.1],
        }),
        turned: echoes.map((echo) => turned(echo, angle, 'up')),
        tilted: echoes.map((echo) => turned(echo, angle, 'left')),
        pushed: echoes.map((echo) => ({ ...echo, z: echo.z - 0.3 })),
      };
      for (const [mishap, wrong] of Object.entries(mishaps)) {
        const pointsAt = (t) => see(t >= 3 && t < 11 ? wrong : echoes, t);
        const reasons = reasonsOf(backgroundOf(taught), pointsAt, hertz, 0, 14);
        assert.deepEqual(named(reasons), [null, 'scene-changed', null], mishap);
        const { at } = reasons.at(-2);
        assert.ok(at > 7.4 && at < 8.2, `${mishap} at 3 s, noticed at ${at} s`);
      }
    }));

  it('[property] stands a crowd, and the loss of a pallet with more echoes than all else', () =>
    forBays((given) => {
      const fixed = (random) =>
        echoesIn(random, given.count + 10, { x: [-1.4, -0.6], y: [-0.9, -0.7], z: [1.2, 1.3] });
      const { random, echoes, extra, see, hertz, taught } = taughtBay(given, { fixed });
      const all = [...echoes, ...extra];
      const hiddenBy = (hides) => (t) => [
        ...see(t < 1 ? all : all.filter((echo, i) => !hides(echo, i, t)), t),
        ...[-1, -0.5, 0, 0.5].flatMap((x) => person(random, x, 1.8)),
      ];
      const scenes = {
        'no pallet': (t) => see(t < 1 ? all : echoes, t),
        'a crowd that stands and hides a quarter': hiddenBy((_, i) => i % 4 === 0),
        'a crowd that mills and hides two thirds': hiddenBy(
          ({ x, z }, _, t) => Math.sin(9 * Math.atan2(x, z) + 2 * t) > -0.5,
        ),
      };
      for (const [scene, pointsAt] of Object.entries(scenes))
        assert.deepEqual(named(reasonsOf(backgroundOf(taught), pointsAt, hertz, 0, 12)), [null], scene);
    }));

  describe('over gaps', () => {
    const { echoes, see, taught } = taughtBay({ seed: 1, hertz: 10, count: 60, jitterMm: 20 });
    const [usual, covered] = [(t) => see(echoes, t), () => []];

    it('is never in use for a sensor that is covered from the start, or since a long blind spell', () => {
      const background = backgroundOf(taught);
      const expected = (from) => [
        { reason: 'starting', at: from },
        { reason: 'scene-changed', at: from + 5 },
      ];
      assert.deepEqual(reasonsOf(background, covered, 10, 0, 6), expected(0));
      assert.deepEqual(named(reasonsOf(background, covered, 10, 100, 101)), ['scene-changed']);
      assert.equal(reasonsOf(background, usual, 10, 101, 103).at(-1).reason, null);
      assert.deepEqual(reasonsOf(background, covered, 10, 200, 206), expected(200));
    });

    it('takes neither a short blind spell nor a Disabled sensor for a change', () => {
      const background = backgroundOf(taught);
      reasonsOf(background, usual, 10, 0, 2);
      assert.deepEqual(
        reasonsOf(background, (t) => (t < 7 ? [] : usual(t)), 10, 6.8, 9).map(({ reason }) => reason),
        [null],
      );
      for (let t = 9; t < 20; t += 0.1) background.check(frameOf([], t, 'Disabled'));
      assert.equal(background.problem, null);
    });

    it('is of no use to another device', () => {
      const background = backgroundOf(taught, 8);
      assert.equal(background.mask(frameOf(usual(0), 0)), 'no-background');
      assert.match(background.problem, /serial number 7, and this is 8/);
    });
  });

  it('may be empty, and then hides nothing', () => {
    const random = seeded(3);
    const taught = learn(() => ghosts(random), 50);
    const background = backgroundOf(taught);
    assert.deepEqual(taught.echoes, []);
    assert.deepEqual(named(reasonsOf(background, () => [], 10, 0, 10)), [null]);
    assert.deepEqual([...background.mask(frameOf(person(random, 0, 2, 3), 10))], [0, 0, 0]);
  });

  it("learns the simulator's room without the walker who paces it, in short and long lessons", () => {
    for (let start = 0; start < 12; start++) {
      const { echoes } = learn((t) => [...room(70), ...walker(start + t, 30)], 10, start % 2 ? 20 : 60);
      assert.deepEqual(
        echoes.filter(({ y, z }) => y > -0.99 && z < 3.79),
        [],
        `from ${start} s`,
      );
      assert.ok(echoes.length >= 68);
    }
  });

  it("learns the door scene's floor and rack in spite of its traffic", () => {
    for (let seed = 1; seed <= 2; seed++) {
      const background = backgroundOf(learn((t) => door(seed, t, 100), 20));
      const counts = { 300: [0, 0], 1200: [0, 0], 2400: [0, 0], 200: [0, 0] };
      for (let t = 20; t < 60; t += 0.1) {
        const points = door(seed, t, 100);
        background.mask(frameOf(points, t)).forEach((bit, i) => counts[points[i].strength][bit]++);
      }
      assert.deepEqual([counts[300][0], counts[2400][0]], [0, 0]);
      assert.deepEqual([counts[1200][0] > 1000, counts[1200][1]], [true, 0]);
    }
  });

  it('takes frames of 6,500 points', () => {
    const random = seeded(5);
    const echoes = room(6500).map((point) => ({ ...point, rate: 1 }));
    const background = backgroundOf(learn((t) => seen(random, echoes, t, 0.02), 10, 3));
    const mask = background.mask(frameOf([...person(random, 0, 2, 9), ...seen(random, echoes, 0, 0.02)], 0));
    assert.deepEqual([mask.indexOf(1), mask.lastIndexOf(0)], [9, 8]);
  });
});
