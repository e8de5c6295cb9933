/** Runs flows of the built nodes under node-red-node-test-helper. */
const { once } = require('node:events');
const { join } = require('node:path');
const helper = require('node-red-node-test-helper');
const manifest = require('../../package.json');
const { NODE_RED } = require('./node-red');
const { defer, until } = require('./scope');

helper.init(require.resolve(NODE_RED));
const NODES = Object.values(manifest['node-red'].nodes).map((file) => require(join('../..', file)));

/**
 * `nodes` maps IDs to settings. Flow nodes use the sensor "s" unless they say otherwise. Each output is
 * collected: `out(id)` for the first, `out(id, 1)` for the second, and `caught` for a Catch node's.
 */
async function flow(nodes, credentials = {}) {
  const received = {};
  const sink = (RED) =>
    RED.nodes.registerType('sink', function (config) {
      RED.nodes.createNode(this, config);
      this.on('input', (msg) =>
        (received[config.id] ??= []).push(
          Object.defineProperty(msg, 'arrivedAt', { value: performance.now() }),
        ),
      );
    });
  const expand = (table) => [
    { id: 'tab', type: 'tab' },
    ...Object.entries({ ...table, catch: { type: 'catch' }, status: { type: 'status' } }).flatMap(
      ([id, node]) => {
        if (node.type === 'adar-sensor') return [{ id, host: '127.0.0.1', ...node }];
        const ports = [0, 1].map((port) => `${id}:${port}`);
        const wires = ports.map((port, i) => [port, ...(node.wires?.[i] ?? [])]);
        return [
          { id, z: 'tab', x: 1, y: 1, sensor: 's', ...node, wires },
          ...ports.map((port) => ({ id: port, z: 'tab', x: 1, y: 1, type: 'sink', wires: [] })),
        ];
      },
    ),
  ];
  await helper.load([...NODES, sink], expand(nodes), credentials);
  let running = true;
  const stop = () => running && !(running = false) && helper.unload();
  defer(stop);

  const out = (id, port = 0) => (received[`${id}:${port}`] ??= []);
  const readings = (id) => out(id).map(({ transition }) => transition.reason ?? transition.state);
  const log = helper.log();
  return {
    out,
    stop,
    caught: out('catch'),
    node: (id) => helper.getNode(id),
    /** An alarm's transitions: each state, or the reason for an unknown one. */
    readings,
    reaches: (id, reading, withinMs) =>
      until(() => readings(id).at(-1) === reading && out(id).at(-1), withinMs),
    statuses: (id) =>
      out('status').flatMap(({ status }) => (status.source.id === id && status.fill ? [status] : [])),
    logged: (level) =>
      log.args.flatMap(([entry]) =>
        entry.level === log[level] && entry.type?.startsWith('adar') ? [String(entry.msg)] : [],
      ),
    /** Sends a payload, and gives what came of it: the output's payload, or `{ error }`. */
    async ask(id, payload, withinMs = 15000) {
      const marker = Math.random();
      helper.getNode(id).receive({ payload, marker });
      const msg = await until(
        () => [...out(id), ...out('catch')].find((candidate) => candidate.marker === marker),
        withinMs,
      );
      return msg.error ? { error: msg.error } : msg.payload;
    },
    async redeploy(table, type) {
      const started = once(helper._events, 'flows:started');
      await helper._redNodes.setFlows(expand(table), credentials, type);
      await started;
    },
  };
}

const sensorNode = (port, settings) => ({ type: 'adar-sensor', name: 'dock', port, ...settings });
const alarmNode = (settings) => ({ type: 'adar-zone-alarm', ...settings });

module.exports = { alarmNode, flow, helper, sensorNode };
