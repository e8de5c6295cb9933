const assert = require('node:assert/strict');
const { anySpell, either, HOUR, runLink, within } = require('../../support/link-model');
const { check, fc } = require('../../support/properties');

const STALE_MS = 500;
const DAY = 24 * HOUR;

const hertz = fc.integer({ min: 10, max: 50 });
const seed = fc.nat();

/** The longest that any frame counted as fresh after it was measured, less the margin of docs/architecture.md. */
function worstExcess(link) {
  const most = (key) => Math.max(0, ...link.spells.map((spell) => spell[key] ?? 0));
  const marginMs =
    1000 / link.hertz +
    STALE_MS / 5 +
    most('reorderMs') +
    (most('shuffleMs') > 0 ? STALE_MS : 0) +
    (most('stepMs') > 0 ? STALE_MS / 5 : 0);
  let worst = -Infinity;
  runLink(link, (_now, measuredAt, arrival) => {
    if (arrival?.verdict === 'fresh') worst = Math.max(worst, arrival.expiresAt - measuredAt);
  });
  return worst - STALE_MS - marginMs;
}

/** How often a link that has been fresh stops being so. */
function unknowns(link) {
  let [freshUntil, count] = [null, 0];
  const { trips } = runLink(link, (now, _measuredAt, arrival) => {
    if (!arrival) return;
    const fresh = arrival.verdict === 'fresh';
    if (freshUntil !== null && (now >= freshUntil || !fresh)) count++;
    freshUntil = fresh ? arrival.expiresAt : null;
  });
  assert.notEqual(freshUntil, null);
  return { count, trips };
}

describe('the clock, against a model that knows the true age of each frame', function () {
  if (this.timeout() > 0) this.timeout(90000);

  it('lets no old frame be fresh, under any mix of faults [property]', () =>
    check(
      fc.property(
        fc.record({
          hertz,
          seed,
          spells: fc.array(anySpell(within(1000, 30000)), { minLength: 1, maxLength: 8 }),
        }),
        (link) => assert.ok(worstExcess(link) <= 0, `${worstExcess(link)} ms too old`),
      ),
      400,
    ));

  it('nor when the faults stand for days [property]', () =>
    check(
      fc.property(
        fc.record({
          hertz,
          seed,
          spells: fc.array(anySpell(within(8 * HOUR, 12 * HOUR)), { minLength: 6, maxLength: 6 }),
        }),
        (link) => assert.ok(worstExcess(link) <= 0),
      ),
      1,
    ));

  it('nor when an answer overtakes a whole backlog [property]', () =>
    check(
      fc.property(
        hertz,
        seed,
        fc.array(fc.tuple(anySpell(within(1000, 15000)), within(1, 200)), { minLength: 2, maxLength: 4 }),
        (rate, start, pairs) => {
          const spells = pairs.map(([spell, shuffleMs]) => ({
            ...spell,
            stepMs: 0,
            reorderMs: 0,
            shuffleMs,
          }));
          assert.ok(worstExcess({ hertz: rate, seed: start, spells }) <= 0);
        },
      ),
    ));

  it('never gets used to a standing queue, be it there from the start or not', () => {
    const queued = { ms: DAY, queueMs: [700, 700] };
    for (const spells of [[queued], [{ ms: 10000 }, queued]]) {
      let lastFresh = 0;
      runLink(
        { hertz: 10, spells },
        (now, _at, arrival) => arrival?.verdict === 'fresh' && (lastFresh = now),
      );
      assert.ok(lastFresh <= (spells.length - 1) * 10100, `fresh at ${lastFresh} ms`);
    }
  });

  it('sees a queue that grows more slowly than clocks drift', () => {
    for (const drift of [-0.0001, 0.0001])
      assert.ok(worstExcess({ hertz: 10, spells: [{ ms: 4 * HOUR, queueMs: [1, 1500], drift }] }) <= 0);
  });

  it('gives a healthy link no false unknown in two days [property]', () => {
    const healthy = fc.record({
      ms: fc.constant(DAY / 2),
      queueMs: fc.tuple(within(1, 50), within(1, 50)),
      upMs: within(1, 50),
      loss: fc.constantFrom(0, 0.001),
      reorderMs: within(0, 50),
      drift: within(-1000, 1000).map((ppm) => ppm / 1e6),
      stepMs: either(0, fc.oneof(within(-100, 100), within(0, HOUR))),
    });
    const spells = fc.array(healthy, { minLength: 4, maxLength: 4 });
    return check(
      fc.property(fc.record({ hertz, seed, spells }), (link) => assert.equal(unknowns(link).count, 0)),
      1,
    );
  });

  it('gives none in a day of reordering by up to 200 ms at 20 Hz', () => {
    assert.equal(unknowns({ hertz: 20, spells: [{ ms: 1000 }, { ms: DAY, reorderMs: 200 }] }).count, 0);
  });

  it('gives none when the clock steps either way [property]', () =>
    check(
      fc.property(
        hertz,
        seed,
        fc.oneof(within(-1000, 1000), within(-HOUR / 4, HOUR)),
        (rate, start, stepMs) => {
          const spells = [{ ms: 2000 + (start % 5000) }, { ms: 3000, stepMs }];
          assert.equal(unknowns({ hertz: rate, seed: start, spells }).count, 0);
        },
      ),
    ));

  it('gives none when staleMs is only a frame and a half', () => {
    assert.equal(unknowns({ hertz: 10, staleMs: 150, spells: [{ ms: HOUR }] }).count, 0);
  });

  it('serves a slow link that keeps up, and does not flicker on one that cannot', () => {
    const slow = (ms) => [{ ms: 60000, queueMs: [ms / 2, ms / 2], upMs: ms / 2 }];
    assert.equal(unknowns({ hertz: 10, spells: slow(300) }).count, 0);
    assert.equal(unknowns({ hertz: 10, staleMs: 1000, spells: slow(600) }).count, 0);
    let fresh = 0;
    runLink(
      { hertz: 10, staleMs: 150, spells: slow(60) },
      (_now, _at, arrival) => (fresh += arrival?.verdict === 'fresh'),
    );
    assert.equal(fresh, 0);
  });

  it('measures a healthy link every five seconds', () => {
    assert.equal(Math.round(unknowns({ hertz: 50, spells: [{ ms: HOUR }] }).trips / 20), 36);
  });

  it('is fresh again within a second of a fault that has passed [property]', () =>
    check(
      fc.property(hertz, seed, anySpell(within(1000, 30000)), (rate, start, fault) => {
        const passedAt = 1000 + fault.ms + Math.max(...fault.queueMs) + fault.upMs + fault.reorderMs;
        const spells = [{ ms: 1000 }, fault, { ms: 15000 }];
        runLink({ hertz: rate, seed: start, spells }, (now, _at, arrival) => {
          if (now > passedAt + 1000) assert.equal(arrival?.verdict, 'fresh', `${now - passedAt} ms later`);
        });
      }),
      300,
    ));
});
