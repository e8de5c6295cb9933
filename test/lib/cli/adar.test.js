const assert = require('node:assert/strict');
const fs = require('node:fs');
const { join } = require('node:path');
const { ADAR, adar, jsonLines, launch, start } = require('../../support/cli');
const { viewer } = require('../../support/foxglove');
const { cable, freeUdpPort } = require('../../support/network');
const { INTRUDER, PASSWORD, sensorAt, simulator } = require('../../support/rig');
const { scratch, until } = require('../../support/scope');

const FIXTURES = join(__dirname, '../../fixtures');
const hostOf = ({ port }) => `127.0.0.1:${port}`;
const firstLine = async ({ output }) =>
  JSON.parse(await until(() => output.stdout.includes('\n') && output.stdout));

describe('the adar command', () => {
  it('has help, and exit code 2 for bad arguments', async () => {
    assert.match((await adar(['--help'])).stdout, /doctor +Find what is wrong/);
    assert.match((await adar(['foxglove', '-h'])).stdout, /--foxglove-host.*--config-path/s);
    for (const [args, message] of [
      [['wacth'], /Did you mean "watch"/],
      [['info'], /too few/],
      [['info', 'a', '--colour'], /--colour/],
      [['info', '127.0.1'], /host must be/],
      [['config', '127.0.0.1', 'set', 'state=off'], /state must be/],
    ]) {
      const { code, stderr } = await adar(args);
      assert.equal(code, 2);
      assert.match(stderr, message);
    }
  });

  it('info shows a device, with its text made harmless, or fails with the cause', async () => {
    const device = await simulator({ name: '\x1b[2J', protocol: 'v0' });
    assert.match((await adar(['info', hostOf(device)])).stdout, /^Name +ADAR simulator \(\uFFFD\[2J\)$/m);
    assert.equal(jsonLines((await adar(['info', hostOf(device), '--json'])).stdout)[0].protocol, 'v0');
    const { code, stdout } = await adar([
      '--json',
      'info',
      '127.0.0.1',
      '--port',
      await freeUdpPort(),
      '--max-retransmit',
      0,
    ]);
    assert.deepEqual([code, jsonLines(stdout)[0].error.code], [1, 'TIMEOUT']);
  });

  it('watch shows transitions and the rate, and gives its slot back at Ctrl-C', async () => {
    const device = await simulator();
    device.control(INTRUDER);
    const { child, output, done } = start(['watch', hostOf(device), '--json']);
    await until(() => /"frameRate":[1-9]/.test(output.stdout));
    child.kill('SIGINT');
    const { code, stdout } = await done;
    assert.deepEqual(
      jsonLines(stdout)
        .filter(({ zone }) => zone === 'protective')
        .map(({ state }) => state),
      ['unknown', 'occupied'],
    );
    assert.deepEqual([code, device.state.observers], [0, 0]);
  });

  it('config gets and sets, and does nothing disruptive unasked', async () => {
    const device = await simulator();
    const config = (words, env) => adar(['config', hostOf(device), ...words], { env });
    assert.match((await config(['set', 'transmissionCode=4'])).stdout, /^Changed: transmissionCode/);
    const refused = await config(['set', 'state=disabled'], { ADAR_PASSWORD: PASSWORD });
    assert.deepEqual(
      [refused.code, /--yes/.test(refused.stderr), device.state.status.state],
      [1, true, 'Enabled'],
    );
    const file = join(scratch(), 'settings.json');
    fs.writeFileSync(file, '\uFEFF{"network":{"deviceTag":"Tür"}}\r\n', 'utf16le');
    assert.equal((await config(['set', '--file', file, '--yes'], { ADAR_PASSWORD: PASSWORD })).code, 0);
    assert.equal(
      jsonLines((await adar(['config', 'get', hostOf(device), '--json'])).stdout)[0].settings.network
        .deviceTag,
      'Tür',
    );
    assert.equal((await config(['set', 'ip=127.0.0.9', '-y'], { ADAR_PASSWORD: PASSWORD })).code, 3);
  });

  it('config asks, and takes the password unseen, on a terminal', async function () {
    if (process.platform !== 'linux') this.skip();
    const device = await simulator();
    const { child, output, done } = launch('script', [
      '-qec',
      `"${process.execPath}" "${ADAR}" config ${hostOf(device)} set state=Disabled`,
      '/dev/null',
    ]);
    for (const [prompt, answer] of [
      ['[y/N]', 'y'],
      ['Password:', PASSWORD],
    ]) {
      await until(() => output.stdout.includes(prompt));
      child.stdin.write(`${answer}\r`);
    }
    const { code, stdout } = await done;
    assert.deepEqual([code, device.state.status.state, stdout.includes(PASSWORD)], [0, 'Disabled', false]);
  });

  it('doctor tells how a device behaves, and changes nothing', async () => {
    const device = await simulator({
      blockSize: 256,
      confirmable: true,
      frameInReply: true,
      observeNumbers: 'constant',
      legacyPaths: true,
      hashes: false,
    });
    const link = await cable(device.port);
    const flags = ['--seconds', 0.5, '--stale-ms', 2000, '--json'];
    const { code, stdout } = await adar(['doctor', hostOf(link), ...flags]);
    const [{ behaviour }] = jsonLines(stdout);
    assert.deepEqual(
      [
        code,
        behaviour.largeFrames,
        behaviour.notifications,
        behaviour.registrationReply,
        behaviour.observeNumbers,
      ],
      [0, 'Block2', 'CON', 'carries a frame', 'never change (1 to 1)'],
    );
    assert.deepEqual([behaviour['GET status/v0'], behaviour['GET config/crc/v1']], ['2.05', '4.04']);
    assert.deepEqual(
      [link.writes(), link.requests.filter(({ path }) => path.startsWith('login')), device.state.observers],
      [[], [], 0],
    );
  });

  it('doctor names taken slots and a silent host', async () => {
    const device = await simulator();
    [1, 2].forEach(() => sensorAt(device.port).on('frame', () => {}));
    await until(() => device.state.observers === 2);
    const taken = await adar(['doctor', hostOf(device), '--seconds', 0.5]);
    assert.deepEqual(
      [taken.code, /problem health +Both observer slots/.test(taken.stdout), device.state.observers],
      [1, true, 2],
    );
    assert.match(
      (await adar(['doctor', `127.0.0.1:${await freeUdpPort()}`, '--max-retransmit', 0])).stdout,
      /problem device +no answer/,
    );
  });

  it('simulate, foxglove and record work together', async () => {
    const host = hostOf(
      await firstLine(
        start(['simulate', '--port', 0, '--json', '--recording', join(FIXTURES, 'clip-v1.mcap')]),
      ),
    );
    const { url } = await firstLine(
      start([
        'foxglove',
        host,
        '--foxglove-host',
        'localhost',
        '--foxglove-port',
        0,
        '--config-path',
        join(FIXTURES, 'zones.adar'),
        '--json',
      ]),
    );
    await (
      await viewer(new URL(url).port)
    )
      .subscribe('/adar/zone/protective_zone')
      .first(({ entities }) => entities.length === 1);
    const { code, stdout } = await adar(['record', host, '--seconds', 2, '--directory', scratch(), '--json']);
    const [clip] = jsonLines(stdout);
    assert.deepEqual([code, clip.bytes, clip.frames > 2], [0, fs.statSync(clip.path).size, true]);
  });

  it('export writes CSV and PCD, and replaces nothing unasked', async () => {
    const [clip, cwd] = [join(FIXTURES, 'clip-v1.mcap'), scratch()];
    const run = (...args) => adar(['export', clip, ...args], { cwd });
    const lines = (...path) =>
      fs
        .readFileSync(join(cwd, ...path), 'utf8')
        .trimEnd()
        .split('\n');
    const [{ frames, points }] = jsonLines((await run('a.csv', '--json')).stdout);
    assert.deepEqual(
      [lines('a.csv')[0], lines('a.csv').length],
      ['frame,timestampUs,receivedAt,x,y,z,strength,classification', points + 1],
    );
    assert.ok(lines('a.csv').some((line) => line.endsWith(',0,0,0.5,1500,7')));
    assert.match((await run('a.csv')).stderr, /a\.csv exists already/);
    assert.match((await run('a.ply')).stderr, /a\.ply does not fit the format csv/);
    await run('all.pcd');
    assert.deepEqual([lines('all.pcd')[8], lines('all.pcd').length], [`POINTS ${points}`, points + 10]);
    await run('frames', '--format', 'pcd');
    assert.deepEqual(
      [fs.readdirSync(join(cwd, 'frames')).length, lines('frames', 'frame-000000.pcd')[8]],
      [frames, 'POINTS 5'],
    );
    assert.equal((await adar(['export', join(FIXTURES, 'zones.adar'), '-'])).code, 2);
  });
});
