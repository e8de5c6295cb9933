const fs = require('node:fs');
const { userInfo } = require('node:os');
const { join } = require('node:path');
const { launch } = require('./cli');
const { freeTcpPort } = require('./network');
const { scratch, until } = require('./scope');

/** Debian's broker on a free port, with its own clients as the witnesses. */
async function mosquitto({ persistent = false } = {}) {
  const [port, folder] = [await freeTcpPort(), scratch()];
  const config = [
    `listener ${port} 127.0.0.1`,
    'allow_anonymous true',
    `user ${userInfo().username}`,
    `persistence ${persistent}`,
    `persistence_location ${folder}/`,
  ];
  fs.writeFileSync(join(folder, 'broker.conf'), `${config.join('\n')}\n`);
  const client = (program, ...args) => launch(program, ['-h', '127.0.0.1', '-p', String(port), ...args]);
  const parse = (text) =>
    text
      .split('\n')
      .filter(Boolean)
      .map((line) => JSON.parse(line))
      .map(({ topic, payload, retain }) => ({ topic, retain, payload: JSON.parse(payload) }));
  let server;
  const broker = {
    port,
    async start() {
      server = launch('mosquitto', ['-c', join(folder, 'broker.conf')], {
        env: { PATH: `${process.env.PATH}:/usr/sbin` },
      });
      await until(() => server.output.stderr.includes('running'));
    },
    stop: () => (server.child.kill(), server.done),
    publish: (topic, payload) => client('mosquitto_pub', '-t', topic, '-m', payload, '-q', '1').done,
    /** What a new subscriber is told, by topic. */
    async retained() {
      const { stdout } = await client('mosquitto_sub', '-t', '#', '-F', '%j', '--retained-only', '-W', '1')
        .done;
      return Object.fromEntries(parse(stdout).map(({ topic, payload }) => [topic, payload]));
    },
    subscribe(topic) {
      const { output } = client('mosquitto_sub', '-t', topic, '-F', '%j');
      return () => parse(output.stdout.slice(0, output.stdout.lastIndexOf('\n') + 1));
    },
  };
  await broker.start();
  return broker;
}

module.exports = { mosquitto };
