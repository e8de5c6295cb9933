const assert = require('node:assert/strict');
const { SignalImage } = require('../../../dist/lib/modbus/image');
const { Alarm } = require('../../../dist/lib/signals/alarm');
const { Board } = require('../../../dist/lib/signals/board');
const { GroupDetector, watchGroup } = require('../../../dist/lib/signals/group');
const { blockEventLoop, defer, replace, until } = require('../../support/scope');

/** Signals without heartbeats. `said` holds the states that each has sent. */
function hall() {
  const board = new Board();
  const said = {};
  const add = (topic, detector, delays) => {
    const outputs = {
      transition: ({ state }) => (said[topic] ??= []).push(state),
      word() {},
      changed: () => board.changed(topic),
    };
    const alarm = new Alarm(detector, { onDelayMs: 0, offDelayMs: 0, ...delays }, outputs, 'starting', 0);
    board.add(topic, alarm);
    return alarm;
  };
  return {
    board,
    said,
    /** Returns the function that changes what it sees. */
    zone(topic, delays) {
      let seen = { range: null, staleAt: Infinity };
      const look = (now) => ({
        occupied: seen.range === null ? 0 : 1,
        empty: now < seen.staleAt ? 'clear' : 'stale',
        ageMs: 0,
      });
      const nearest = () => (seen.range === null ? null : { range: seen.range });
      const alarm = add(topic, { zones: 1, watched: 1, look, nearest, details: () => ({}) }, delays);
      return (change) => ((seen = { ...seen, ...change }), alarm.update(performance.now()));
    },
    group(topic, members, delays, updated = () => {}) {
      const detector = new GroupDetector(topic, topic, members, board);
      const alarm = add(topic, detector, delays);
      defer(watchGroup(board, detector, alarm, () => updated(alarm)));
    },
  };
}

describe('groups that are asked before a timer has run', () => {
  it('still end their own delays, and tell their status', async () => {
    const { board, said, zone, group } = hall();
    const see = zone('a');
    const delays = { onDelayMs: 10, offDelayMs: 10 };
    let shown;
    group('inner', ['a'], delays);
    group('outer', ['inner'], delays, (alarm) => (shown = alarm.reading));
    await until(() => said.outer?.at(-1) === 'clear');
    for (const [range, state] of [
      [1, 'occupied'],
      [null, 'clear'],
    ]) {
      see({ range });
      blockEventLoop(15);
      board.read('outer', performance.now());
      await until(() => said.outer.at(-1) === state && shown === state, 1000);
    }
  });

  it('never take a member back to a moment at which it was still clear', async () => {
    const { board, said, zone, group } = hall();
    const [seeA, seeB] = [zone('a'), zone('b')];
    group('first', ['a', 'b']);
    group('second', ['a', 'b']);
    await until(() => said.second);
    const now = performance.now();
    const real = replace(performance, 'now', () => now);
    seeA({ staleAt: now + 1 });
    seeB({ staleAt: now + 2 });
    // While "first" hears of a, "second" asks both, a little later.
    performance.now = () => now + 2;
    board.read('first', now + 1);
    performance.now = real;
    assert.deepEqual(said.b, ['clear', 'unknown']);
  });
});

describe('a group that one member keeps occupied', () => {
  it('asks only the member that changes, until one goes blind or the last one clears', async () => {
    const { board, said, zone, group } = hall();
    const [seeA, seeB] = [zone('a'), zone('b')];
    zone('c');
    seeA({ range: 1 });
    group('all', ['a', 'b', 'c']);
    await until(() => said.all);
    const asked = [];
    const { posts } = board;
    const read = replace(posts, 'read', (post, now) => (asked.push(post), read.call(posts, post, now)));
    seeB({ range: 2 });
    seeA({ range: null });
    assert.deepEqual(asked, [posts.of('b'), posts.of('a')]);
    seeA({ range: 1, staleAt: 0 });
    const valid = () => (board.read('all', performance.now()), posts.valid(posts.of('all')));
    assert.equal(valid(), false);
    seeA({ range: null, staleAt: Infinity });
    assert.deepEqual([said.all, valid()], [['occupied'], true]);
    seeB({ range: null });
    assert.deepEqual(said.all, ['occupied', 'clear']);
  });
});

describe("a group's distance", () => {
  it('is not known while any member is occupied without a point', async () => {
    const { board, said, zone, group } = hall();
    const [seeNear, seeFar] = [zone('near', { offDelayMs: 60000 }), zone('far')];
    zone('empty');
    seeNear({ range: 0.3 });
    seeFar({ range: 2.5 });
    group('inner', ['near', 'empty']);
    group('outer', ['far', 'inner']);
    await until(() => said.outer);
    const image = new SignalImage(board, ['outer']);
    assert.deepEqual(image.registers(2, 1), [300]);
    seeNear({ range: null });
    assert.deepEqual(image.registers(2, 1), [0]);
    seeNear({ range: 3 });
    assert.deepEqual(image.registers(2, 1), [2500]);
  });
});
