const { setTimeout: sleep } = require('node:timers/promises');
const { Simulator } = require('../..');

/** Each step is timed from the one before, so that a stall cannot leave a step without a frame. */
async function play(simulator, steps) {
  let lastMs = 0;
  for (const [afterMs, control] of steps) {
    await sleep(afterMs - lastMs);
    simulator.control(control);
    lastMs = afterMs;
  }
}

new Simulator(JSON.parse(process.argv[2])).start().then((simulator) => {
  process.send({ port: simulator.port });
  process.on('message', (steps) => {
    play(simulator, steps);
    process.send({});
  });
  process.on('disconnect', () => simulator.close());
});
