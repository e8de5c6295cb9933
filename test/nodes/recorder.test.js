const assert = require('node:assert/strict');
const fs = require('node:fs');
const { basename, dirname, join } = require('node:path');
const { openClip: open } = require('../support/disk');
const { readClipInfo } = require('../../dist/lib/recording/reader');
const { alarmNode, flow, sensorNode } = require('../support/flow');
const { nodeRed } = require('../support/node-red');
const { INTRUDER, NOBODY, sensorAt, simulator } = require('../support/rig');
const { replace, scratch, sleep, until } = require('../support/scope');

async function recording(settings, { nodes, sensor, options } = {}) {
  const [device, directory] = [await simulator(options), scratch()];
  const rec = { type: 'adar-recorder', directory, preSeconds: 0.2, postSeconds: 0.2, ...settings };
  const s = sensorNode(device.port, sensor);
  const f = await flow({ s, rec, a: alarmNode(), ...nodes });
  await f.reaches('a', 'clear');
  const clip = async (index = 0) => (await until(() => f.out('rec')[index])).payload;
  const record = () => (f.node('rec').receive({}), clip(f.out('rec').length));
  return { device, directory, f, s, rec, clip, record };
}

describe('adar-recorder', () => {
  it("writes an indexed clip of before and after an alarm, in Foxglove's schemas", async () => {
    const nodes = { a: alarmNode({ wires: [['rec']], repeat: true, heartbeatMs: 50 }) };
    const { device, clip, f } = await recording(
      { preSeconds: 0.7, postSeconds: 0.5 },
      { nodes, sensor: { zonesFile: 'simulator' } },
    );
    await sleep(1300);
    assert.deepEqual(f.out('rec'), []);
    device.control(INTRUDER);
    const { path, frames, bytes, startedAt, endedAt } = await clip();
    const { topics, info } = await open(path);
    assert.deepEqual([f.out('rec')[0].topic, bytes], ['adar/dock/recording', fs.statSync(path).size]);
    assert.ok(Math.abs(endedAt - startedAt - 1200) < 300, `${endedAt - startedAt} ms`);
    assert.deepEqual(
      [info.formatVersion, info.device.name, info.protocol, info.trigger.transition.state],
      [1, 'ADAR simulator', 'v1', 'occupied'],
    );
    assert.deepEqual(
      [topics['/adar/pointcloud'].length, topics['/adar/raw'].length, topics['/adar/trigger'].length],
      [frames, frames + 1, 1],
    );
    assert.deepEqual(
      [0, -1].map((i) => topics['/adar/device_status'].at(i).zone_status.value),
      [0, 7],
    );
    assert.deepEqual([topics['/tf'].length, topics['/adar/zone/protective_zone'][0].entities.length], [1, 1]);
  });

  it('is not triggered by an alarm that stops', async () => {
    const { f, s, rec } = await recording({}, { nodes: { a: alarmNode({ wires: [['rec']] }) } });
    await f.redeploy({ s, rec, a: alarmNode({ wires: [['rec']], d: true }) }, 'nodes');
    await f.reaches('a', 'stopped');
    await sleep(600);
    assert.deepEqual(f.out('rec'), []);
  });

  it('gives an unchanged flow the same points and transitions in replay, gaps included', async () => {
    const cloud = { type: 'adar-pointcloud', maxRate: 0, format: 'raw' };
    const { device, f, clip, rec, s } = await recording(
      { preSeconds: 60, postSeconds: 0 },
      { nodes: { cloud }, options: { framesWhenNotEnabled: false } },
    );
    const script = [
      [INTRUDER, 'occupied'],
      [NOBODY, 'clear'],
      [{ unplugged: true }, 'stale'],
      [{ unplugged: false }, 'clear'],
      [{ state: 'Disabled' }, 'not-enabled'],
    ];
    for (const [control, reading] of script) {
      await sleep(200);
      device.control(control);
      await f.reaches('a', reading);
    }
    await sleep(700);
    f.node('rec').receive({ payload: true });
    const { path } = await clip();
    const take = () => ({
      readings: f.readings('a'),
      frames: f
        .out('cloud')
        .splice(0)
        .map(({ payload }) => payload.subarray(8).toString('hex')),
    });
    const live = take();
    await f.redeploy({}, 'full');
    await device.close();
    f.out('a').length = 0;
    await f.redeploy(
      {
        sim: { type: 'adar-simulator', port: device.port, recording: path, loop: false },
        view: { type: 'adar-view' },
        s,
        rec,
        cloud,
        a: alarmNode(),
      },
      'full',
    );
    await f.reaches('a', 'not-enabled', 10000);
    assert.deepEqual(take(), live);
    const { startedAt } = await readClipInfo(path);
    assert.equal(f.out('view').at(-1).payload.replayOf, startedAt);
    assert.match(f.statuses('sim')[0].text, /replay/);
  });

  it('extends a clip with each trigger, and bounds it while a zone stays busy', async () => {
    const { f, clip } = await recording({ preSeconds: 0, postSeconds: 0.3, maxSeconds: 1 });
    for (let i = 0; i < 13; i++) {
      f.node('rec').receive({ payload: i });
      await sleep(100);
    }
    f.node('rec').receive({ payload: false });
    const [first, second] = [await clip(0), await clip(1)];
    assert.ok(first.endedAt - first.startedAt >= 1000 && first.endedAt - first.startedAt < 1300);
    assert.ok(Math.abs(second.startedAt - first.endedAt) <= 5 && second.frames > 10);
  });

  it('finishes the running clip at a redeploy', async () => {
    const { f, directory } = await recording({ postSeconds: 60 });
    f.node('rec').receive({});
    await sleep(500);
    await f.stop();
    const { topics } = await open(join(directory, fs.readdirSync(directory)[0]));
    assert.ok(topics['/adar/pointcloud'].length >= 5);
  });

  it('deletes its own oldest clips and no other file', async () => {
    const other = { type: 'adar-recorder', preSeconds: 0, postSeconds: 0 };
    const { record, directory, f, s, rec } = await recording({ maxMegabytes: 0.001 });
    const { path } = await record();
    const strangers = [
      'notes.txt',
      'keep.mcap',
      basename(path).replace('dock', 'copy'),
      'dock_2001-01-01T00-00-00.000Z.mcap',
    ];
    strangers.forEach((name, i) =>
      i % 3 ? fs.copyFileSync(path, join(directory, name)) : fs.writeFileSync(join(directory, name), 'mine'),
    );
    await f.redeploy({ s, rec, other: { ...other, directory } }, 'full');
    f.node('other').receive({});
    strangers.push(basename((await until(() => f.out('other')[0])).payload.path));
    await record();
    const newest = await record();
    assert.deepEqual(fs.readdirSync(directory).sort(), [...strangers, basename(newest.path)].sort());
  });

  it("keeps a file in its folder whatever the sensor's name", async () => {
    const { record, directory } = await recording({}, { sensor: { name: `../..\\C:/${'ü'.repeat(300)}` } });
    const { path } = await record();
    assert.equal(dirname(path), directory);
    assert.match(basename(path), /^C_ü{38}_20/);
  });

  for (const code of ['ENOSPC', 'EROFS']) {
    it(`reports ${code} to a Catch node, and records again afterwards`, async () => {
      const { f, record, directory, device } = await recording();
      const fail = async () =>
        Promise.reject(Object.assign(new Error(`${code}: the disk says no`), { code }));
      const real = replace(
        fs.promises,
        'open',
        code === 'EROFS' ? fail : async (...args) => Object.assign(await real(...args), { writeFile: fail }),
      );
      f.node('rec').receive({});
      assert.match(
        (await until(() => f.caught[0])).error.message,
        new RegExp(`cannot write a clip to .*${code}`),
      );
      assert.deepEqual(fs.readdirSync(directory), []);
      fs.promises.open = real;
      device.control(INTRUDER);
      await f.reaches('a', 'occupied');
      assert.ok((await record()).frames > 0);
    });
  }

  it('leaves a clip that replays after kill -9', async () => {
    const [device, directory] = [await simulator(), scratch()];
    const flows = [
      { id: 'tab', type: 'tab' },
      { id: 's', host: '127.0.0.1', ...sensorNode(device.port) },
      {
        id: 'rec',
        type: 'adar-recorder',
        z: 'tab',
        x: 1,
        y: 1,
        sensor: 's',
        directory,
        postSeconds: 60,
        wires: [],
      },
    ];
    const red = await nodeRed({ flows });
    red.child.send({ to: 'rec', msg: {} });
    const path = join(directory, await until(() => fs.readdirSync(directory)[0]));
    await until(() => fs.statSync(path).size > 200000);
    await red.stop('SIGKILL');
    fs.truncateSync(path, fs.statSync(path).size - 500);
    const replay = await simulator({ recording: path, loop: false });
    const counts = [];
    sensorAt(replay.port).on('frame', ({ count }) => counts.push(count));
    await until(() => counts.length >= 20);
    assert.deepEqual([...new Set(counts)], [100]);
  }).timeout(60000);
});
