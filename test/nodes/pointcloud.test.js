const assert = require('node:assert/strict');
const frameCodec = require('../../dist/lib/protocol/frame');
const { alarmNode, flow, sensorNode } = require('../support/flow');
const { simulator } = require('../support/rig');
const { replace, sleep, until } = require('../support/scope');

const cloudNode = (settings) => ({ type: 'adar-pointcloud', ...settings });
const NEAR = { x: 0, y: 0.28, z: 0.96, strength: 100 };
const FAR = { x: 3, y: 0, z: 4, strength: 900 };

/** The first payload of each node, from a sensor that sees the two points. */
async function payloads(settingsList, sensorSettings) {
  const device = await simulator({ points: 0 });
  device.control({ objects: [NEAR, FAR].map((point) => ({ ...point, points: 1 })) });
  const f = await flow({
    s: sensorNode(device.port, sensorSettings),
    ...Object.fromEntries(settingsList.map((settings, i) => [`c${i}`, cloudNode(settings)])),
  });
  return Promise.all(settingsList.map(async (_, i) => (await until(() => f.out(`c${i}`)[0])).payload));
}

describe('adar-pointcloud', () => {
  it('gives each format as plain JSON', async () => {
    const [objects, columns, summary, raw] = await payloads([
      {},
      { format: 'columns' },
      { format: 'summary' },
      { format: 'raw' },
    ]);
    assert.deepEqual(Object.keys(objects), [
      'timestampUs',
      'receivedAt',
      'status',
      'count',
      'nearest',
      'points',
    ]);
    assert.deepEqual(objects.points, [
      { ...NEAR, classification: 7 },
      { ...FAR, classification: 0 },
    ]);
    assert.deepEqual(columns.points, {
      x: [0, 3],
      y: [0.28, 0],
      z: [0.96, 4],
      strength: [100, 900],
      classification: [7, 0],
    });
    assert.deepEqual(
      [summary.count, summary.nearest, 'points' in summary],
      [2, { x: 0, y: 0.28, z: 0.96, range: 1 }, false],
    );
    assert.equal(
      raw.subarray(8).toString('hex'),
      '0003000700000000' + '00001801c00364000007' + 'b80b0000a00f84030000',
    );
    assert.deepEqual(JSON.parse(JSON.stringify(objects)), objects);
    assert.notEqual(objects.status, columns.status);
  });

  it('adds polar coordinates, left and up positive', async () => {
    const [{ points }, columns] = await payloads([{ polar: true }, { polar: 'true', format: 'columns' }]);
    assert.deepEqual(
      points.map(({ range, azimuth, elevation }) => [range, azimuth.toFixed(2), elevation.toFixed(2)]),
      [
        [1, '0.00', '16.26'],
        [5, '36.87', '0.00'],
      ],
    );
    assert.deepEqual(
      columns.points.azimuth,
      points.map(({ azimuth }) => azimuth),
    );
  });

  it('filters before it counts', async () => {
    const filters = [
      { minStrength: 101 },
      { minRange: 1.1 },
      { maxRange: '1' },
      { classes: ['none'] },
      { classes: 'exclusion, innerWarning' },
      { classes: ['exclusion'] },
    ];
    assert.deepEqual(
      (await payloads(filters)).map(({ count, nearest }) => [count, nearest && nearest.range]),
      [
        [1, 5],
        [1, 5],
        [1, 1],
        [1, 5],
        [1, 1],
        [0, null],
      ],
    );
  });

  it('gives world points after the pose, with ranges from the sensor', async () => {
    const [{ points, nearest }] = await payloads([{ frame: 'world' }], {
      pose: { x: 10, z: '2.5', pitch: 90 },
    });
    assert.deepEqual(
      points.map(({ x, y, z }) => [x, y, z]),
      [
        [10.28, 0, 1.54],
        [10, 3, -1.5],
      ],
    );
    assert.deepEqual(nearest, { x: 10.28, y: 0, z: 1.54, range: 1 });
  });

  it('decodes only the frames that maxRate lets by, once for all nodes', async () => {
    let decoded = 0;
    const decode = replace(frameCodec, 'decodePoints', (bytes) => (decoded++, decode(bytes)));
    const f = await flow({
      s: sensorNode((await simulator()).port),
      a: alarmNode(),
      c: cloudNode({ maxRate: 5 }),
      d: cloudNode({ maxRate: 5, format: 'columns' }),
      raw: cloudNode({ maxRate: 0, format: 'raw' }),
    });
    await until(() => f.out('c').length === 6);
    assert.equal(decoded, 6);
    assert.ok(f.out('c')[5].payload.receivedAt - f.out('c')[0].payload.receivedAt >= 995);
    assert.ok(f.out('raw').length > 30);
  });

  it('answers each request with a fresh frame, and holds the slot only for that', async () => {
    const device = await simulator();
    const f = await flow({ s: sensorNode(device.port), c: cloudNode({ mode: 'request' }) });
    await sleep(200);
    assert.deepEqual([f.out('c'), device.state.observers], [[], 0]);
    const [first, second] = [await f.ask('c'), await f.ask('c')];
    assert.ok(second.timestampUs > first.timestampUs);
    await until(() => device.state.observers === 0);
    device.control({ unplugged: true });
    assert.equal((await f.ask('c')).error.code, 'TIMEOUT');
  });

  it('shows that its stream has stopped', async () => {
    const device = await simulator();
    const f = await flow({ s: sensorNode(device.port), c: cloudNode() });
    await until(() => f.statuses('c').at(-1)?.fill === 'green');
    device.control({ unplugged: true });
    await until(() => f.statuses('c').at(-1).fill === 'red');
    assert.match(f.statuses('c').at(-1).text, /noFrames/);
  });

  it('names a bad setting', async () => {
    const f = await flow({
      s: sensorNode(9),
      c: cloudNode({ minRange: 3, maxRange: 2 }),
      d: cloudNode({ classes: ['inner'] }),
    });
    assert.deepEqual(
      f.logged('ERROR').map((line) => line.split(' ')[0]),
      ['minRange', 'classes'],
    );
    assert.equal((await f.ask('c')).error.code, 'INVALID_INPUT');
  });
});
