const { Simulator } = require('../..');

new Simulator(JSON.parse(process.argv[2])).start().then((simulator) => {
  process.send({ port: simulator.port });
  process.on('message', (steps) => {
    for (const [afterMs, control] of steps) setTimeout(() => simulator.control(control), afterMs);
    process.send({});
  });
  process.on('disconnect', () => simulator.close());
});
