/** The simulated device's resources, but for the point cloud's observation. */
import { randomBytes } from 'node:crypto';
import { crc32 } from 'node:zlib';
import { string, u32 } from '../protocol/bytes';
import { PathCrc } from '../protocol/crc';
import { CHALLENGE_BYTES, encodePassword } from '../protocol/login';
import { type Generation, type Method, stateCode, stateName, TRANSMISSION_CODES } from '../protocol/names';
import { NETWORK_BYTES } from '../protocol/network';
import { encodeDeviceInfo, encodeErrors, encodeStatistics } from '../protocol/reports';
import { CODES, isResource, offers, RESOURCES, type Resource } from '../protocol/resources';
import { describeErrors, encodeStatus } from '../protocol/status';
import type { Machine } from './machine';

export interface Request {
  method: Method | undefined;
  path: string;
  queries: string[];
  payload: Buffer;
}

export interface Answer {
  code: string;
  payload?: Buffer;
  /** What the device does besides answering. */
  effect?: 'reboot' | 'drop-observers' | 'observe';
}

interface Route {
  /** On v1. */
  needsLogin?: boolean;
  /** The states that allow it, on v1. */
  states?: string[];
  /** The length of its payload; `any` for at least a byte. */
  bytes?: number | 'any';
  run(machine: Machine, data: Buffer): Answer;
}

const MAX_ERROR_STRINGS = 8;
const CHANGED: Answer = { code: CODES.changed };
const REBOOTS: Answer = { code: CODES.changed, effect: 'reboot' };
const BAD: Answer = { code: CODES.badRequest };
const ABSENT: Answer = { code: CODES.notFound };

function content(read: (machine: Machine) => Buffer): Route {
  return { run: (machine) => ({ code: CODES.content, payload: read(machine) }) };
}

function hash(read: (machine: Machine) => Buffer | string): Route {
  return {
    run: (machine) =>
      machine.settings.hashes ? { code: CODES.content, payload: u32(crc32(read(machine))) } : ABSENT,
  };
}

function logIn(machine: Machine, data: Buffer): Answer {
  const { challenge, password } = machine;
  machine.challenge = null;
  if (machine.session !== null) return { code: CODES.forbidden };
  if (!challenge || (password !== '' && !data.equals(encodePassword(password, challenge)))) return BAD;
  machine.session = randomBytes(8).toString('hex');
  return { code: CODES.changed, payload: string(machine.session) };
}

const factoryReset: Route = {
  needsLogin: true,
  states: ['Disabled'],
  run: (machine) => (machine.factoryReset(), REBOOTS),
};

function routes(generation: Generation): Record<Resource, Partial<Record<Method, Route>>> {
  return {
    pointcloud: { GET: { run: () => ({ code: CODES.content, effect: 'observe' }) } },
    status: { GET: content(({ status }) => encodeStatus(status)) },
    device_info: { GET: content(({ info }) => encodeDeviceInfo(info)) },
    statistics: { GET: content(({ statistics }) => encodeStatistics(statistics)) },
    errors: {
      GET: content(({ status: { errorMask } }) => {
        const messages = describeErrors(errorMask).map(({ text }) => `Simulated: ${text}`);
        return encodeErrors({ errorMask, messages: messages.slice(0, MAX_ERROR_STRINGS) });
      }),
    },
    transmission_code: {
      GET: content(({ status }) => Buffer.of(status.transmissionIndex)),
      PUT: {
        bytes: 1,
        run({ status }, [index]) {
          if (index >= TRANSMISSION_CODES.length) return BAD;
          status.transmissionIndex = index;
          return CHANGED;
        },
      },
    },
    network_config: {
      GET: content(({ network }) => network),
      PUT: {
        needsLogin: true,
        states: ['Disabled'],
        bytes: NETWORK_BYTES,
        run: (machine, data) => ((machine.network = Buffer.from(data)), REBOOTS),
      },
    },
    state: {
      GET: content(({ status }) => Buffer.of(status.stateCode)),
      PUT: {
        needsLogin: true,
        states: ['Enabled', 'Disabled', 'Error', 'SelfTest'],
        bytes: 1,
        run({ status, settings }, [code]) {
          if (generation === 'v0' && !settings.v0State) return ABSENT;
          if (code !== stateCode('Enabled') && code !== stateCode('Disabled')) return BAD;
          status.stateCode = code;
          return CHANGED;
        },
      },
    },
    observers: { DELETE: { run: () => ({ code: CODES.deleted, effect: 'drop-observers' }) } },
    factory_reset: { [generation === 'v0' ? 'PUT' : 'POST']: factoryReset },
    login: {
      GET: content((machine) => (machine.challenge = randomBytes(CHALLENGE_BYTES))),
      PUT: { bytes: 'any', run: logIn },
    },
    logout: { PUT: { run: (machine) => ((machine.session = null), CHANGED) } },
    reboot: { PUT: { needsLogin: true, run: () => REBOOTS } },
    'config/crc': {
      GET: hash(({ network, status }) => Buffer.concat([network, Buffer.of(status.transmissionIndex)])),
    },
    protocol_hash: { GET: hash(() => Object.keys(RESOURCES).join()) },
  };
}

const ROUTES = { v0: routes('v0'), v1: routes('v1') };

function route(machine: Machine, request: Request, resource: Resource, generation: Generation): Answer {
  const found = request.method && ROUTES[generation][resource][request.method];
  if (!found) return { code: CODES.wrongMethod };
  let data = request.payload;
  try {
    if (generation === 'v1') data = new PathCrc(request.path).strip(data);
  } catch {
    return BAD;
  }
  if (machine.generation === 'v1') {
    const loggedIn = machine.session !== null && request.queries.includes(`t=${machine.session}`);
    if (found.needsLogin && !loggedIn) return ABSENT;
    if (found.states && !found.states.includes(stateName(machine.status.stateCode))) return BAD;
  }
  if (found.bytes && data.length === 0) return { code: CODES.incomplete };
  if (typeof found.bytes === 'number') {
    // Older firmware takes a payload with or without a trailing CRC.
    if (generation === 'v0' && data.length === found.bytes + 4) data = data.subarray(0, found.bytes);
    if (data.length !== found.bytes) return BAD;
  }
  return found.run(machine, data);
}

/** Frames a payload for a path, with the CRC if the path is a v1 one. */
export function sealFor(path: string, payload: Buffer): Buffer {
  return path.endsWith('/v1') ? new PathCrc(path).append(payload) : payload;
}

export function answer(machine: Machine, request: Request): Answer {
  const [, resource = '', version] = /^(.+)\/(v0|v1)$/.exec(request.path) ?? [];
  const generation = version as Generation;
  if (machine.generation === 'v1' && resource === 'firmware') return { code: CODES.notImplemented };
  if (!isResource(resource) || !offers(generation, resource)) return ABSENT;
  if (machine.generation === 'v0' && generation === 'v1') return ABSENT;
  if (machine.generation !== generation && !machine.settings.legacyPaths)
    return { code: CODES.notImplemented };
  const result = route(machine, request, resource, generation);
  return { ...result, payload: result.payload && sealFor(request.path, result.payload) };
}
