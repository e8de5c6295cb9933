/** `npm run soak`: a million frames with faults mixed in. It fails if the heap grows by 5 MB or more. */
const { cleanUp, sleep } = require('../support/scope');
const { deploy } = require('./flows');

const WARM_UP_FRAMES = 100_000;
const FRAMES = 1_000_000;
const LIMIT_MB = 5;
const DEADLINE_MS = 20 * 60_000;

async function main() {
  const { red, measure } = await deploy(
    'soak',
    { count: 40, points: 100, rate: 150, faults: true },
    { execArgv: ['--expose-gc'] },
  );
  const heapAt = async (frames) => {
    while ((await measure('cpu')).frames < frames) {
      if (performance.now() > DEADLINE_MS) throw new Error(`The frames stopped before ${frames}.`);
      await sleep(1000);
    }
    const sample = await measure('heap');
    console.log(
      `${sample.frames} frames, ${sample.messages} messages: heap ${(sample.memory.heapUsed / 1e6).toFixed(1)} MB, RSS ${(sample.memory.rss / 1e6).toFixed(0)} MB`,
    );
    return sample;
  };
  const first = await heapAt(WARM_UP_FRAMES);
  let last;
  for (let step = 1; step <= 5; step++) last = await heapAt(first.frames + (step * FRAMES) / 5);
  const growth = (last.memory.heapUsed - first.memory.heapUsed) / 1e6;
  console.log(
    `The heap grew by ${growth.toFixed(2)} MB. Reconnects: ${red.log.split('connected again').length - 1}. Errors: ${red.errors().length}.`,
  );
  if (growth >= LIMIT_MB || red.errors().length > 0) process.exitCode = 1;
}

main().finally(cleanUp);
