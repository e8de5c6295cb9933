const assert = require('node:assert/strict');
const { SignalImage } = require('../../../dist/lib/modbus/image');
const { Alarm } = require('../../../dist/lib/signals/alarm');
const { Board } = require('../../../dist/lib/signals/board');
const { zoneDetector } = require('../../../dist/lib/signals/detector');
const { watch } = require('../../../dist/lib/signals/watch');
const { encode } = require('../../support/network');
const { editFrame, INTRUDER, NOBODY, rig } = require('../../support/rig');
const { blockEventLoop, defer, replace, until } = require('../../support/scope');

/** Zone alarms of one simulated sensor, on a board. */
async function posted(staleMs = 3000) {
  const { sensor, device, link } = await rig({}, { staleMs });
  const board = new Board();
  const add = (topic, offDelayMs = 0, zone = 'protective') => {
    const outputs = { transition() {}, word() {}, changed: () => board.changed(topic) };
    const delays = { onDelayMs: 0, offDelayMs };
    const alarm = new Alarm(zoneDetector(zone, sensor), delays, outputs, 'starting', performance.now());
    board.add(topic, alarm);
    defer(watch([sensor], alarm, 0));
    return alarm;
  };
  const read = (topic = 'a') => board.read(topic, performance.now());
  /** Until a reading is given without asking the alarm. */
  const warranted = (alarm, reading, topic = 'a') => {
    let asked = 0;
    const ask = replace(alarm, 'readingAt', (now) => (asked++, ask.call(alarm, now)));
    return until(() => read(topic) === reading && ((asked = 0), read(topic), asked === 0));
  };
  return { sensor, device, link, board, add, read, warranted };
}

describe('a reading that is used again', () => {
  it('ends with its frame, though no timer has run', async () => {
    const { add, read, warranted } = await posted(300);
    await warranted(add('a'), 'clear');
    blockEventLoop(301);
    assert.equal(read(), 'stale');
  });

  it('ends with the last of many frames that say the same', async () => {
    const { sensor, add, read, warranted } = await posted(300);
    await warranted(add('a'), 'clear');
    await until(() => {
      const { lease } = sensor;
      sensor.sight();
      return lease?.bytes !== sensor.gist(performance.now()).frame?.bytes && lease && read() === 'clear';
    });
    blockEventLoop(301);
    assert.equal(read(), 'stale');
  });

  it('ends with an intrusion, before its own alarm has heard of that', async () => {
    const { device, board, add, read, warranted } = await posted();
    add('a');
    await warranted(add('b'), 'clear', 'b');
    const seen = [];
    board.watch('a', () => read('a') === 'occupied' && seen.push(read('b')));
    device.control(INTRUDER);
    assert.equal(await until(() => seen[0]), 'occupied');
  });

  it('ends when its alarm stops or its sensor closes', async () => {
    for (const end of [(_rig, alarm) => alarm.stop(performance.now()), ({ sensor }) => void sensor.close()]) {
      const all = await posted();
      const alarm = all.add('a');
      await all.warranted(alarm, 'clear');
      end(all, alarm);
      assert.deepEqual([all.read(), all.read()], ['stopped', 'stopped']);
    }
  });

  it('does not speak for a second signal on its topic', async () => {
    const { board, add, read, warranted } = await posted();
    await warranted(add('a'), 'clear');
    const readings = ['clear', 'stale'];
    board.add('a', { readingAt: () => readings.shift() });
    assert.deepEqual([read(), read()], ['clear', 'stale']);
  });

  it("gives each zone's own distance, until a second signal shares its topic", async () => {
    const { sensor, device, link, board, add, warranted } = await posted();
    const unnestZones = (frame) => {
      for (let at = 25; at < frame.length; at += 10) if (frame[at] & 1) frame[at] = 1;
    };
    link.onFrames((_datagram, pass, packet) =>
      pass(encode({ ...packet, payload: editFrame(packet.payload, 'v1', unnestZones) })),
    );
    device.control({ objects: [0.4, 1.2].map((z) => ({ x: 0, y: 0, z })) });
    const alarms = [add('a'), add('b', 0, 'innerWarning')];
    await warranted(alarms[0], 'occupied');
    await warranted(alarms[1], 'occupied', 'b');
    const image = new SignalImage(board, ['a', 'b']);
    const distances = () => image.registers(0, 8).filter((_, i) => i % 4 === 2);
    distances();
    const { timestampUs } = sensor.sight().frame;
    await until(() => sensor.sight().frame.timestampUs > timestampUs);
    const [near, far] = alarms.map((alarm) => Math.round(alarm.nearest().range * 1000));
    assert.ok(near < far);
    assert.deepEqual(distances(), [near, far]);
    board.add('b', { reading: 'occupied', readingAt: () => 'occupied', valid: true, range: () => 0.1 });
    assert.deepEqual(distances(), [near, 100]);
  });

  it('gives no distance once an incomplete frame has told of another zone', async () => {
    const { sensor, device, board, add, warranted } = await posted();
    device.control({ objects: [{ x: 0, y: 0, z: 1.2 }] });
    await warranted(add('a', 0, 'any'), 'occupied');
    const image = new SignalImage(board, ['a']);
    const after = (zoneBits) => {
      sensor.link.eye.glimpse(zoneBits, performance.now());
      return image.registers(2, 1)[0];
    };
    assert.ok(after(4) > 1000);
    assert.equal(after(7), 0);
  });

  it("still gives a PLC the newest frame's distance, and none in an off-delay", async () => {
    const { sensor, device, board, add, warranted } = await posted();
    const alarm = add('a', 60000);
    const image = new SignalImage(board, ['a']);
    const distance = () => image.registers(2, 1)[0];
    device.control(INTRUDER);
    await warranted(alarm, 'occupied');
    for (const z of [0.3, 0.5, 0.35]) {
      device.control({ objects: [{ x: 0, y: 0, z }] });
      const before = distance();
      await until(() => distance() !== before);
      const [answered, again] = [distance(), Math.round(alarm.nearest().range * 1000)];
      assert.deepEqual([answered, distance()], [again, again]);
    }
    device.control(NOBODY);
    await until(() => sensor.sight().frame.wire.zoneBits === 0);
    assert.deepEqual([board.read('a', performance.now()), distance()], ['occupied', 0]);
  });
});
