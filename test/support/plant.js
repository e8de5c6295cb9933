/** Flows for a real Node-RED, with a sensor that is used from a subflow and from other tabs. */
const SQUARE = [
  { x: 0.2, y: -0.4 },
  { x: 0.8, y: -0.4 },
  { x: 0.8, y: 0.4 },
  { x: 0.2, y: 0.4 },
];

const on = (z, id, node) => ({ id, z, x: 1, y: 1, wires: [], ...node });

/** The nodes `<id>:0` and `<id>:1` hear a signal's outputs. */
const ears = (z, id) => [0, 1].map((port) => on(z, `${id}:${port}`, { type: 'tap' }));
const heard = (z, id, node) => [on(z, id, { wires: [[`${id}:0`], [`${id}:1`]], ...node }), ...ears(z, id)];

const alarm = (more) => ({ type: 'adar-zone-alarm', sensor: 's', heartbeatMs: 0, ...more });
const region = (more) => alarm({ type: 'adar-region', polygon: SQUARE, minZ: -0.5, ...more });

/** A subflow around one node, which gets the sensor as a property. */
function subflow(id, node) {
  const out = [0, 1].map((port) => ({ x: 1, y: 1, wires: [{ id: `${id}-inner`, port }] }));
  return [
    { id, type: 'subflow', name: id, in: [], out, env: [{ name: 'SENSOR', type: 'adar-sensor', value: '' }] },
    on(id, `${id}-inner`, { ...node, sensor: '${SENSOR}', wires: [[], []] }),
  ];
}

const instance = (id) => ({
  type: `subflow:${id}`,
  env: [{ name: 'SENSOR', type: 'conf-type', value: 's' }],
});

/** The sensor belongs to the middle tab, so one tab starts before it and one after. */
function plant(port) {
  return [
    ...['early', 'home', 'late'].map((id) => ({ id, type: 'tab', label: `Tab ${id}` })),
    { id: 's', z: 'home', type: 'adar-sensor', name: 'dock', host: '127.0.0.1', port, pose: { z: 0 } },
    ...subflow('wrapped-alarm', alarm()),
    ...subflow('wrapped-region', region({ name: 'inner' })),
    ...heard('early', 'before', alarm()),
    ...heard('home', 'beside', alarm({ heartbeatMs: 100, repeat: true })),
    ...heard('home', 'bay', region({ name: 'bay' })),
    ...heard('home', 'wrapped', instance('wrapped-alarm')),
    ...heard('late', 'after', region({ name: 'after' })),
    ...heard('late', 'nested', instance('wrapped-region')),
  ];
}

const SIGNALS = ['before', 'beside', 'bay', 'wrapped', 'after', 'nested'];

/** The same with a second sensor, a region that both share, groups, and a Modbus server for `POLLED`. */
function cell(port, otherPort, modbusPort) {
  return [
    ...plant(port),
    {
      id: 't',
      type: 'adar-sensor',
      name: 'far',
      host: '127.0.0.1',
      port: otherPort,
      pose: { x: 3, yaw: 180 },
    },
    ...heard('early', 'shared', region({ name: 'shared', sensor: 't', otherSensors: ['s'] })),
    ...heard('early', 'hall', { type: 'adar-group', name: 'hall', heartbeatMs: 0, signals: [POLLED[2]] }),
    ...heard('late', 'group', {
      type: 'adar-group',
      name: 'cell',
      heartbeatMs: 0,
      offDelayMs: 50,
      signals: POLLED.slice(0, 2),
    }),
    on('home', 'modbus', { type: 'adar-modbus', port: modbusPort, signals: POLLED }),
  ];
}

const POLLED = ['adar/dock/zone/protective', 'adar/far/region/shared', 'adar/cell/group', 'adar/hall/group'];
const CELL_SIGNALS = [...SIGNALS, 'shared', 'hall', 'group'];

/** Zone alarms in place of the regions. Nothing then asks for each frame, so those that repeat go the short way. */
function withoutRegions(nodes) {
  const renamed = (topic) => topic.replace('far/region/shared', 'shared/zone/protective');
  return nodes.map((node) =>
    node.type === 'adar-region'
      ? { ...node, ...alarm({ topic: `adar/${node.name}`, sensor: node.sensor === 't' ? 's' : node.sensor }) }
      : { ...node, signals: node.signals?.map(renamed) },
  );
}

/** `changes` maps IDs to settings, or to null for a node that is deleted. */
const edit = (nodes, changes) =>
  nodes.filter(({ id }) => changes[id] !== null).map((node) => ({ ...node, ...changes[node.id] }));

module.exports = {
  alarm,
  cell,
  CELL_SIGNALS,
  POLLED,
  edit,
  heard,
  instance,
  on,
  plant,
  SIGNALS,
  subflow,
  withoutRegions,
};
