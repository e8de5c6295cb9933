/** The messages that `adar-config` takes, checked whole before anything is sent. */
import { AdarError, invalid } from '../errors';
import { choice, type Field, isRecord, mustBe, text } from '../input/fields';
import { readKeys } from '../input/keys';
import { type Method, METHODS } from '../protocol/names';
import { type Change, CHANGE_FIELDS, readChange } from './change';

export const SIMPLE_ACTIONS = ['read', 'reboot', 'factoryReset', 'clearObservers', 'logout'] as const;

export interface DirectRequest {
  method: Method;
  /** Without outer slashes. */
  path: string;
  query?: string;
  data?: Uint8Array;
}

export type Command =
  | { action: 'set'; change: Change }
  | { action: (typeof SIMPLE_ACTIONS)[number] }
  | { action: 'request'; request: DirectRequest };

const MAX_DATA_BYTES = 1024;

const pathField: Field<{ path: string; query?: string }> = {
  control: 'text',
  parse(raw) {
    const [typed, query, ...rest] = text().parse(raw).split('?');
    const segments = typed.split('/').filter((segment) => segment !== '');
    const plain = segments.length > 0 && segments.every((segment) => /^(?!\.+$)[\w.~-]+$/.test(segment));
    // The text is not quoted back, because its query may hold a session token.
    if (
      !plain ||
      rest.length > 0 ||
      typed.length + (query?.length ?? 0) > 100 ||
      /[^ -~]/.test(query ?? '')
    ) {
      throw new Error('must be a short, plain path such as status/v1');
    }
    return { path: segments.join('/'), query };
  },
};

const dataField: Field<Uint8Array> = {
  control: 'text',
  parse(raw) {
    let bytes = raw;
    if (typeof raw === 'string') {
      const hex = raw.trim().replace(/^0x|[\s:]/gi, '');
      if (!/^([\da-f]{2})*$/i.test(hex)) throw new Error('must be hex, two digits for each byte');
      bytes = Uint8Array.from(hex.match(/../g) ?? [], (pair) => parseInt(pair, 16));
    }
    if (!(bytes instanceof Uint8Array)) throw mustBe('hex text', raw);
    if (bytes.length > MAX_DATA_BYTES) throw new Error(`has more than ${MAX_DATA_BYTES} bytes`);
    return bytes;
  },
};

const REQUEST_FIELDS = { method: choice(METHODS), path: pathField, data: dataField };
const ACTION_FIELD = { action: choice([...SIMPLE_ACTIONS, 'request', 'set']) };

function resourceOf({ path }: DirectRequest): string {
  return path.split('/')[0].toLowerCase();
}

export function readRequest(raw: unknown): DirectRequest {
  const { method, path, data } = readKeys(REQUEST_FIELDS, raw);
  if (!method || !path) throw invalid(`a request needs a ${method ? 'path' : 'method'}`);
  const request = { method, ...path, data };
  if (resourceOf(request) === 'login' && method !== 'GET') {
    throw new AdarError(
      'NOT_ALLOWED',
      'a direct login would put the session token in a message. Send settings instead.',
    );
  }
  if (resourceOf(request) === 'firmware' && method !== 'GET') {
    throw new AdarError('UNSUPPORTED', "the firmware transfer is undocumented. Use the vendor's tool.");
  }
  return request;
}

export function reboots(request: DirectRequest): boolean {
  return (
    request.method !== 'GET' && ['network_config', 'factory_reset', 'reboot'].includes(resourceOf(request))
  );
}

export function readCommand(raw: unknown): Command {
  // Judged against every key first, so that "acton" is pointed to "action".
  const { action = 'set' } = readKeys({ ...ACTION_FIELD, ...CHANGE_FIELDS, ...REQUEST_FIELDS }, raw);
  const rest = Object.fromEntries(
    Object.entries(isRecord(raw) ? raw : {}).filter(([key]) => key !== 'action'),
  );
  const fields = action === 'set' ? CHANGE_FIELDS : action === 'request' ? REQUEST_FIELDS : {};
  const stray = Object.keys(rest).find((key) => !(key in fields));
  if (stray)
    throw invalid(`${stray} does not go with ${action === 'set' ? 'settings' : `the action ${action}`}`);
  if (action === 'request') return { action, request: readRequest(rest) };
  if (action !== 'set') return { action };
  if (Object.keys(rest).length === 0) throw invalid('the payload names no setting and no action');
  return { action, change: readChange(rest) };
}

/** What in a command may stop the sensor or cut off other programs, in words. Null if nothing does. */
export function disruptionOf(command: Command): string | null {
  switch (command.action) {
    case 'read':
      return null;
    case 'set': {
      const keys = Object.keys(command.change).filter((key) => key !== 'transmissionCode');
      return keys.length > 0 ? `changing ${keys.join(' and ')}` : null;
    }
    case 'request': {
      const { method, path } = command.request;
      // A GET of pointcloud deregisters, and one of login voids another program's challenge.
      const harmless = method === 'GET' && !['pointcloud', 'login'].includes(resourceOf(command.request));
      return harmless ? null : `${method} ${path}`;
    }
    default:
      return command.action;
  }
}
