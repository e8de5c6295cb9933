/** A sensor, a network and a FrameClock in simulated time. The model knows when each frame was truly measured. */
const { FrameClock } = require('../../dist/lib/sensor/clock');
const { fc } = require('./properties');
const { seeded } = require('./scope');

const HOUR = 3.6e6;
const PROBE_INTERVAL_MS = 200;
const REGISTER_INTERVAL_MS = 300;

/**
 * Each spell lasts `ms`. In it the queue toward the gateway grows from `queueMs[0]` to `queueMs[1]`, and that toward
 * the sensor is `upMs`. `loss` is a share, `drift` how much faster
 * the sensor's clock runs, and `stepMs` how it jumps at the spell's start.
 * A datagram falls behind by up to `reorderMs` before the queue, and `shuffleMs` after it, which mixes a whole backlog.
 * `onFrame` gets the arrival, the true time of the measurement, the verdict, and the spell.
 * `watcher.before` and `watcher.after` get the clock, and each frame or answer as it arrives.
 */
function runLink({ spells, hertz, staleMs = 500, seed = 1 }, onFrame, watcher) {
  const random = seeded(seed);
  const clock = new FrameClock(staleMs, 0);
  const [leaving, underWay] = [[], []];
  let [time, sensorMs, queueEnd, askedAt, freshUntil, trips] = [0, 3.6e6, 0, -Infinity, 0, 0];
  let spell, spellStart;

  const enqueue = (list, item) => {
    let i = list.length;
    while (i > 0 && list[i - 1].at > item.at) i--;
    if (i === list.length) list.push(item);
    else list.splice(i, 0, item);
  };
  const send = (sentAt, item) => {
    item.at = sentAt + random() * (spell.reorderMs ?? 0);
    if (random() >= (spell.loss ?? 0)) enqueue(leaving, item);
  };
  const pass = (item) => {
    const { queueMs: [from, to] = [1, 1], ms, shuffleMs = 0 } = spell;
    queueEnd = Math.max(queueEnd, item.at + from + ((to - from) * Math.max(0, item.at - spellStart)) / ms);
    item.at = queueEnd + random() * shuffleMs;
    enqueue(underWay, item);
  };
  const ask = (now) => {
    askedAt = now;
    trips++;
    if (random() >= (spell.loss ?? 0)) send(now + (spell.upMs ?? 1), { askedAt });
  };
  const receive = (item) => {
    watcher?.before(clock, item);
    handle(item);
    watcher?.after(clock, item);
  };
  const handle = (item) => {
    if (item.timestampUs === undefined) return clock.roundTrip(item.askedAt, item.at);
    const arrival = clock.judge(item.timestampUs, item.at);
    if (arrival) freshUntil = arrival.verdict === 'fresh' ? arrival.expiresAt : 0;
    if (clock.wantsRoundTrip(item.at) && item.at - askedAt >= PROBE_INTERVAL_MS) ask(item.at);
    onFrame(item.at, item.measuredAt, arrival, spell);
  };

  for (spell of spells) {
    spellStart = time;
    sensorMs = Math.max(0, sensorMs + (spell.stepMs ?? 0));
    while (time < spellStart + spell.ms) {
      const gap = 1000 / hertz + (random() - 0.5) * 0.2;
      time += gap;
      sensorMs += gap * (1 + (spell.drift ?? 0));
      for (;;) {
        const [next, datagram] = [leaving[0]?.at ?? Infinity, underWay[0]?.at ?? Infinity];
        if (Math.min(next, datagram) > time) break;
        if (next <= datagram) pass(leaving.shift());
        else receive(underWay.shift());
      }
      if (time >= freshUntil && time - askedAt >= REGISTER_INTERVAL_MS) ask(time);
      send(time, { timestampUs: Math.round(sensorMs * 1000), measuredAt: time });
    }
  }
  return { trips };
}

const either = (usual, unusual) => fc.oneof(fc.constant(usual), unusual);
const within = (min, max) => fc.integer({ min, max });
const queue = fc.oneof(within(1, 20), within(1, 700), within(400, 5000));

const anySpell = (ms) =>
  fc.record({
    ms,
    queueMs: fc.oneof(
      queue.map((standing) => [standing, standing]),
      fc.tuple(queue, queue),
    ),
    upMs: either(1, queue),
    loss: either(0, fc.constantFrom(0.01, 0.2, 0.6, 1)),
    reorderMs: either(0, within(0, 200)),
    drift: either(
      0,
      within(-1000, 1000).map((ppm) => ppm / 1e6),
    ),
    stepMs: either(0, fc.oneof(within(-1000, 1000), within(-2 * HOUR, HOUR))),
  });

module.exports = { anySpell, either, HOUR, runLink, within };
