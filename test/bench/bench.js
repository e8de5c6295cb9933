/** `npm run bench [pattern]`: runs the cases whose "sensors×points case" matches, and prints a Markdown table. */
const os = require('node:os');
const { packages } = require('../support/packages');
const { cleanUp, sleep } = require('../support/scope');
const { benchClips } = require('./clips');
const { deploy } = require('./flows');
const { benchJournal } = require('./journal');

const WARM_UP_MS = Number(process.env.BENCH_WARM_UP ?? 4) * 1000;
const MEASURE_MS = Number(process.env.BENCH_SECONDS ?? 6) * 1000;
const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 3);

const EVERYWHERE = ['floor', 'peer', 'alarms', '+ objects', '+ columns', '+ summary', '+ raw'];
const RECORDER = ['+ recorder, armed', '+ recorder, writing'];
const WORKLOADS = [
  { count: 1, points: 100, cases: EVERYWHERE },
  { count: 10, points: 100, cases: [...EVERYWHERE, ...RECORDER] },
  { count: 100, points: 100, cases: [...EVERYWHERE, '+ group, PLC'] },
  { count: 500, points: 100, cases: ['floor', 'alarms'] },
  { count: 10, points: 1000, cases: [...EVERYWHERE, '+ objects, every frame', ...RECORDER] },
  { count: 1, points: 1000, cases: ['floor', '1 region', '20 regions'] },
  { count: 10, points: 200, film: 'people', cases: ['floor', '1 region', '+ tracking'] },
  { count: 1, points: 6500, film: 'throng', cases: ['floor', 'alarms', '+ tracking'] },
];

const quantile = (values, share) =>
  [...values].sort((a, b) => a - b)[Math.floor((values.length - 1) * share)];

async function run(name, { count, points, film }) {
  const modules =
    name === 'peer'
      ? { 'node-red-contrib-coap': packages('node-red-contrib-coap@0.6.0')('node-red-contrib-coap') }
      : {};
  const { red, measure, sent } = await deploy(name, { count, points, film, rate: 50 }, { modules });
  await sleep(WARM_UP_MS);
  const [before, sentBefore] = await Promise.all([measure('cpu'), sent()]);
  await sleep(MEASURE_MS);
  const [after, sentAfter] = await Promise.all([measure('cpu'), sent()]);
  await sleep(500);
  const { arrivals } = await measure('arrivals');
  if (red.errors().length > 0) throw new Error(red.errors().join('\n'));
  await cleanUp();

  const changes = new Set(sentAfter.changes.slice(sentBefore.changes.length));
  const delays = arrivals
    .filter(([timestampUs]) => changes.has(timestampUs))
    .map(([timestampUs, at]) => at - timestampUs);
  const timed = !name.includes('region');
  const missed = timed ? changes.size - delays.length : 0;
  // The sender does not wait for Node-RED, so a long lag of its own is a pause of the whole machine.
  if (missed > 0)
    console.error(
      `${count}×${points} ${name} missed ${missed}; the sender lagged by up to ${Math.round(sentAfter.behindMs)} ms.`,
    );
  return {
    cpu: (after.cpuUs - before.cpuUs) / (sentAfter.sent - sentBefore.sent),
    delays: timed ? delays : [],
    missed,
    rss: after.memory.rss / 1e6,
  };
}

function summarise(rounds) {
  const delays = rounds.flatMap((round) => round.delays);
  const median = (key) =>
    quantile(
      rounds.map((round) => round[key]),
      0.5,
    );
  const missed = rounds.reduce((sum, round) => sum + round.missed, 0);
  return {
    cpu: median('cpu'),
    rss: median('rss'),
    delay: quantile(delays, 0.5),
    p99: quantile(delays, 0.99),
    missed,
    of: missed + delays.length,
  };
}

async function main() {
  const pattern = new RegExp(process.argv[2] ?? '');
  console.log(
    `${os.cpus().length} × ${os.cpus()[0].model}, Node ${process.versions.node}, ${ROUNDS} rounds of ${MEASURE_MS / 1000} s\n`,
  );
  console.log(
    '| Sensors × points | Case | CPU a frame, µs | × floor | Median delay, µs | × floor | p99, µs | Missed | RSS, MB |',
  );
  console.log(`|${' --- |'.repeat(2)}${' --: |'.repeat(7)}`);
  for (const workload of WORKLOADS) {
    const label = `${workload.count}×${workload.points}`;
    const chosen = workload.cases.filter((name) => name !== 'floor' && pattern.test(`${label} ${name}`));
    const results = new Map((chosen.length > 0 ? ['floor', ...chosen] : []).map((name) => [name, []]));
    // The cases take turns, so that a slow spell of the machine falls on all of them.
    for (let round = 0; round < ROUNDS; round++)
      for (const [name, rounds] of results) rounds.push(await run(name, workload));
    for (const [name, rounds] of results) {
      const [floor, { cpu, delay, p99, missed, of, rss }] = [
        summarise(results.get('floor')),
        summarise(rounds),
      ];
      const timing =
        of > 0 ? [delay, (delay / floor.delay).toFixed(2), p99, `${missed} of ${of}`] : ['', '', '', ''];
      console.log(
        `| ${[label, name, cpu.toFixed(1), (cpu / floor.cpu).toFixed(2), ...timing, rss.toFixed(0)].join(' | ')} |`,
      );
    }
  }
  if (pattern.test('journal')) await benchJournal();
  if (pattern.test('clips')) await benchClips();
}

main().finally(cleanUp);
