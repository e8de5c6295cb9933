const assert = require('node:assert/strict');
const { createHash } = require('node:crypto');
const { once } = require('node:events');
const fs = require('node:fs');
const { join } = require('node:path');
const { McapWriter, TempBuffer } = require('@mcap/core');
const { readClip, readClipInfo } = require('../../../dist/lib/recording/reader');
const { check, fc } = require('../../support/properties');
const { sensorAt, simulator } = require('../../support/rig');
const { scratch, until } = require('../../support/scope');

/** Written by the first release. Every later one must open it, so it is never written again. */
const CLIP = join(__dirname, '../../fixtures/clip-v1.mcap');
const FRAMES = 24;

async function framesOf(path) {
  const frames = [];
  for await (const event of readClip(path)) if (event.type === 'frame') frames.push(event.bytes);
  return frames;
}

function saved(content) {
  const path = join(scratch(), 'some.mcap');
  fs.writeFileSync(path, content);
  return path;
}

describe('a clip of format version 1', () => {
  it('opens whole', async () => {
    const { formatVersion, sensor, device } = await readClipInfo(CLIP);
    assert.deepEqual([formatVersion, sensor.name, device.name], [1, 'fixture', 'ADAR simulator']);
    const frames = await framesOf(CLIP);
    assert.deepEqual(
      [frames.length, createHash('sha256').update(Buffer.concat(frames)).digest('hex').slice(0, 16)],
      [FRAMES, '8983b089c479bfe0'],
    );
  });

  it('replays in a loop and at any speed, with timestamps that rise with real time', async () => {
    const recorded = (await framesOf(CLIP)).map((bytes) => bytes.subarray(8));
    const frames = [];
    sensorAt((await simulator({ recording: CLIP, speed: 4, protocol: 'v0' })).port).on('frame', (frame) =>
      frames.push(frame),
    );
    await until(() => frames.length > 2 * recorded.length);
    const [first, last] = [frames[0], frames[2 * recorded.length - 1]];
    assert.deepEqual(
      frames.slice(0, 2 * recorded.length).map(({ bytes }) => bytes.subarray(8)),
      [...recorded, ...recorded],
    );
    assert.ok(
      Math.abs((last.timestampUs - first.timestampUs) / 1000 - (last.receivedAt - first.receivedAt)) < 100,
    );
  });

  it('ends without a loop, and refuses to have its scene changed', async () => {
    const replay = await simulator({ recording: CLIP, speed: 100, loop: false });
    const sensor = sensorAt(replay.port).on('frame', () => {});
    assert.throws(() => replay.control({ errorMask: 1 }), /a recording decides/);
    await once(replay, 'ended');
    await until(() => sensor.health.link.frames === FRAMES);
  });

  it('gives its first frames, a prefix or a clear error when cut or damaged anywhere [property]', async () => {
    const [whole, frames, path] = [fs.readFileSync(CLIP), await framesOf(CLIP), saved('')];
    await check(
      fc.asyncProperty(fc.noBias(fc.nat(whole.length - 1)), fc.boolean(), async (at, cut) => {
        fs.writeFileSync(
          path,
          cut ? whole.subarray(0, at) : Buffer.from(whole).fill(~whole[at] & 255, at, at + 1),
        );
        const read = await framesOf(path).catch(
          (error) => (assert.match(error.code, /^(INVALID_INPUT|CORRUPT)$/), []),
        );
        assert.ok(read.every((bytes) => frames.some((frame) => frame.equals(bytes))));
        if (cut) assert.deepEqual(read, frames.slice(0, read.length));
      }),
      100,
    );
  });
});

describe('a file that is not one of our clips', () => {
  async function mcap(metadata) {
    const writable = new TempBuffer();
    const writer = new McapWriter({ writable });
    await writer.start({ profile: 'ros2', library: 'other' });
    if (metadata)
      await writer.addMetadata({ name: 'adar.clip', metadata: new Map(Object.entries(metadata)) });
    await writer.end();
    return saved(writable.get());
  }

  it('is refused by name', async () => {
    for (const recording of [saved(''), saved('x,y,z\n1,2,3\n'), await mcap(), scratch()]) {
      await assert.rejects(simulator({ recording }), {
        message: `${recording} is not a clip from adar-recorder`,
      });
    }
    await assert.rejects(
      simulator({ recording: await mcap({ formatVersion: '2' }) }),
      /some\.mcap has format version 2/,
    );
    await assert.rejects(simulator({ recording: 'nowhere.mcap' }), /nowhere\.mcap: there is no such file/);
  });
});
