import type { NodeDef } from 'node-red';
import { invalid } from '../../lib/errors';
import type { Sensor } from '../../lib/sensor/sensor';
import type { Site } from '../../lib/site/site';
import type { SensorNode } from '../sensor/deployed';
import { ReportedError, type Runtime } from './runtime';
import { topicFrom } from './topic-names';

export { topicLevel } from './topic-names';

export interface Source {
  sensor: Sensor;
  site: Site;
}

function sensorNodeOf(runtime: Runtime, id = runtime.config.sensor): SensorNode | null {
  const node = typeof id === 'string' ? runtime.use(id) : null;
  return node?.type === 'adar-sensor' ? (node as SensorNode) : null;
}

/** The sensor that a flow node names. Throws if there is none, or if it has a bad setting. */
export function sourceOf(runtime: Runtime): Source {
  const node = sensorNodeOf(runtime);
  if (!node)
    throw invalid('sensor is not set, or its config node is missing or disabled. Choose one in the dialog.');
  if (typeof node.setup === 'string') throw new ReportedError(`sensor: ${node.setup}`);
  return node.setup;
}

/** A sensor in a list that is deleted or disabled, or has a bad setting. */
export interface Absent {
  name: string;
  /** Its bad setting. Null if it is deleted or disabled. */
  problem: string | null;
  error: Error;
}

/** A disabled config node still has its name. Of a deleted one only the ID is left. */
function savedName({ RED }: Runtime, id: string): string {
  let name = id;
  RED.nodes.eachNode((node: NodeDef & { host?: string }) => {
    if (node.id === id) name = node.name || node.host || id;
  });
  return name;
}

function otherSourceOf(runtime: Runtime, id: string): Source | Absent {
  // Node-RED renames the config nodes inside a subflow, but not in a list.
  const node = sensorNodeOf(runtime, `${runtime.node.z}-${id}`) ?? sensorNodeOf(runtime, id);
  if (node && typeof node.setup !== 'string') return node.setup;
  const name = node?.describe().name ?? savedName(runtime, id);
  const problem = node ? (node.setup as string) : null;
  const error = node
    ? new ReportedError(`${name}: ${problem}`)
    : invalid(`another sensor (${name}) is missing or disabled. Choose the sensors again in the dialog.`);
  return { name, problem, error };
}

/** That sensor, and then the node's `otherSensors`, whether they run or not. */
export function listedSources(runtime: Runtime, others: readonly string[]): (Source | Absent)[] {
  const sources = others.map((id) => otherSourceOf(runtime, id));
  return [...new Set([sourceOf(runtime), ...sources])];
}

/** The same, but it throws if any is absent, since its part would go unwatched. */
export function sourcesOf(runtime: Runtime, others: readonly string[]): Source[] {
  return listedSources(runtime, others).map((source) => {
    if ('error' in source) throw source.error;
    return source;
  });
}

export interface Envelope {
  topic: string;
  payload: unknown;
  sensor: ReturnType<SensorNode['describe']> | Record<'name' | 'host' | 'port' | 'serialNumber', null>;
  [key: string]: unknown;
}

/** The topic of one kind of message. `owner` stands in place of the sensor's name, for a node without one. */
export function topicOf(runtime: Runtime, kind: string, owner?: string): string {
  return topicFrom(
    runtime.config.topic,
    owner ?? (sensorNodeOf(runtime)?.describe().name || 'unknown'),
    kind,
  );
}

/** Returns the function that wraps a payload of one kind. It works for a node with bad settings too. */
export function envelope(runtime: Runtime, kind: string, owner?: string): (payload: unknown) => Envelope {
  const node = owner === undefined ? sensorNodeOf(runtime) : null;
  const topic = topicOf(runtime, kind, owner);
  return (payload) => ({
    topic,
    payload,
    sensor: node?.describe() ?? { name: null, host: null, port: null, serialNumber: null },
  });
}
