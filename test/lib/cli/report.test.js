const assert = require('node:assert/strict');
const fs = require('node:fs');
const { join } = require('node:path');
const { adar, jsonLines, launch } = require('../../support/cli');
const { gateway, reportOf, scribe } = require('../../support/journal');
const { replace, scratch, until } = require('../../support/scope');

const FIXTURE = join(__dirname, '../../fixtures/journal-v1');
const EXPECTED = JSON.parse(fs.readFileSync(join(FIXTURE, 'report.json')));
const TIME = ['--from', EXPECTED.from, '--to', EXPECTED.to];

describe('adar report', () => {
  it('prints the report of the node, as JSON and as tables in local time', async () => {
    const [json, text] = await Promise.all(
      [['--json'], []].map((more) => adar(['report', FIXTURE, ...TIME, '--by', 'shift', ...more])),
    );
    assert.deepEqual(JSON.parse(json.stdout), EXPECTED);
    assert.match(
      text.stdout,
      /^line-1: 2026-03-29 00:59:30 to .* \(Europe\/Berlin\)\n\nSignal +Stops +Occupied +Unknown\nadar\/dock-3\/zone\/protective +3 +35\.5 s /,
    );
  });

  it('writes each episode as CSV, with a context as text, and replaces no file', async () => {
    const file = join(scratch(), 'stops.csv');
    const write = () => adar(['report', FIXTURE, ...TIME, '--output', file]);
    assert.equal((await write()).code, 0);
    assert.match((await write()).stderr, /exists already/);
    const [headings, ...rows] = fs
      .readFileSync(file, 'utf16le')
      .split('\r\n')
      .slice(0, -1)
      .map((line) => line.split('\t'));
    const column = (name) => rows.map((row) => row[headings.indexOf(name)]);
    assert.deepEqual(
      column('duration_ms').map(Number).sort(),
      EXPECTED.episodes.map(({ durationMs }) => durationMs).sort(),
    );
    assert.deepEqual(
      [column('start')[0], column('entry_x_mm')[0], column('context')[0]],
      ['2026-03-29 00:59:35', '1250', "'=Auftrag für 4711"],
    );
    assert.deepEqual(
      column('\uFEFFsignal').filter((topic) => !topic.startsWith('adar/')),
      [],
    );
  });

  it('reports each journal of a folder, and says what is wrong with its arguments', async () => {
    const directory = scratch();
    for (const name of ['one', 'two'])
      await scribe(directory, EXPECTED.from, { id: `id.${name}`, name, signals: [name] }).close(EXPECTED.to);
    const resaved = scratch();
    fs.writeFileSync(join(resaved, 'j_2026-03-29.jsonl'), '{"format":"adar-journal"}', 'utf16le');
    const cases = [
      [[resaved], /holds no journal: j_2026-03-29.jsonl is .* other than UTF-8/],
      [[directory, '--json'], /^{.*"signal":"one".*\n{.*"signal":"two".*\n$/],
      [[directory, '--csv'], /Choose one with --journal: one \(id.one\), two/],
      [[directory, '--journal', 'two', '--csv', '--from', 'yesterday'], /--from must be a time such as/],
    ];
    for (const [args, expected] of cases) {
      const { stdout, stderr } = await adar(['report', ...args]);
      assert.match(stdout + stderr, expected);
    }
  });

  it('takes a journal for stopped that has long been silent, though its process runs', async () => {
    const directory = scratch();
    await scribe(directory, EXPECTED.from).close(EXPECTED.to);
    replace(require('../../../dist/lib/disk/writers'), 'runsElsewhere', async () => true);
    const unknownAfter = async (ms) =>
      (await reportOf(directory, { from: EXPECTED.from }, EXPECTED.to + ms)).totals[0].unknownMs;
    assert.deepEqual([await unknownAfter(10000), await unknownAfter(60000)], [0, 60000]);
  });

  it('lists the gap as the newest if a stop began with the last sign of life', async () => {
    const rig = gateway('2026-06-01T10:00:00Z');
    const pen = scribe(rig.directory, rig.now);
    rig.skip(5000);
    pen.see('a', 'occupied', rig.now);
    await pen.mark(rig.now);
    rig.skip(60000);
    const listed = ({ episodes }) => episodes.slice(0, 2).map((each) => [each.state, each.durationMs]);
    const expected = [
      ['unknown', 60000],
      ['occupied', 0],
    ];
    assert.deepEqual(listed(await rig.read({})), expected);
    assert.deepEqual(listed(await (await rig.start()).report({})), expected);
    assert.deepEqual(listed({ episodes: rig.told.toReversed() }), expected);
  });

  it('shows a running stop while the journal runs, and the gap after kill -9', async () => {
    const directory = scratch();
    const { child, output, done } = launch(process.execPath, [
      require.resolve('../../support/journal-process'),
      directory,
    ]);
    const stopsOf = ({ episodes }) => episodes.filter(({ state }) => state === 'occupied');
    const read = () => reportOf(directory, {}, Date.now());
    await until(
      async () =>
        (await read().then(stopsOf, () => []))[0]?.endedAt === null && (await read()).totals[0].stops >= 4,
      15000,
    );
    child.kill('SIGKILL');
    await done;

    const report = JSON.parse((await adar(['report', directory, '--json'])).stdout);
    const [gap, cut] = report.episodes;
    assert.deepEqual(
      [gap.reason, gap.startedAt, gap.endedAt, cut.state],
      ['stopped', cut.endedAt, null, 'occupied'],
    );
    assert.deepEqual(
      stopsOf(report).slice(-3).reverse(),
      stopsOf({ episodes: jsonLines(output.stdout) }).slice(0, 3),
    );
    const next = gateway(new Date(report.to).toISOString(), directory);
    await next.start();
    assert.deepEqual(next.told, [cut, { ...gap, endedAt: report.to }]);
  });
});
