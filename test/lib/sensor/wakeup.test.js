const assert = require('node:assert/strict');
const { Wakeup } = require('../../../dist/lib/sensor/wakeup');
const { replace } = require('../../support/scope');

/** `run` fires the timers in simulated time, and returns how many there were. */
function timers() {
  const [pending, clock] = [new Set(), { now: 0 }];
  const realSet = replace(globalThis, 'setTimeout', (fire, ms) => {
    const timer = { fire, at: clock.now + ms };
    pending.add(timer);
    return timer;
  });
  const realClear = replace(globalThis, 'clearTimeout', (timer) => pending.delete(timer));
  function run() {
    Object.assign(globalThis, { setTimeout: realSet, clearTimeout: realClear });
    for (const { at, fire } of [...pending].sort((a, b) => a.at - b.at)) {
      clock.now = at;
      fire();
    }
    return pending.size;
  }
  return { clock, run };
}

describe('wake-ups', () => {
  it('share few timers, and each comes once, never late and at most 100 ms early', () => {
    const { clock, run } = timers();
    const early = [];
    for (let latest = 200; latest < 700; latest++) {
      const wakeup = new Wakeup(() => early.push(latest - clock.now));
      wakeup.setBy(900, 0);
      wakeup.setBy(latest, 0);
    }
    assert.deepEqual([run(), early.length, Math.min(...early), Math.max(...early)], [5, 500, 0, 99]);
  });

  it('are exact when the time is near', () => {
    const { clock, run } = timers();
    const woke = [];
    clock.now = 30;
    new Wakeup(() => woke.push(clock.now)).setBy(130, clock.now);
    run();
    assert.deepEqual(woke, [130]);
  });

  it('that are cancelled take no other with them, and leave no timer', () => {
    const { run } = timers();
    const woke = [];
    const [a, b, c] = [0, 1, 2].map((i) => new Wakeup(() => woke.push(i)));
    for (const wakeup of [a, b]) wakeup.setBy(350, 0);
    c.setBy(450, 0);
    a.cancel();
    c.cancel();
    assert.deepEqual([run(), woke], [1, [1]]);
  });
});
