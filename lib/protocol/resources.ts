import { type Generation, GENERATIONS } from './names';

/** The generations that have each resource. */
export const RESOURCES = {
  pointcloud: GENERATIONS,
  status: GENERATIONS,
  device_info: GENERATIONS,
  errors: GENERATIONS,
  transmission_code: GENERATIONS,
  network_config: GENERATIONS,
  state: GENERATIONS,
  observers: GENERATIONS,
  factory_reset: GENERATIONS,
  statistics: ['v0'],
  login: ['v1'],
  logout: ['v1'],
  reboot: ['v1'],
  'config/crc': ['v1'],
  protocol_hash: ['v1'],
} as const satisfies Record<string, readonly Generation[]>;

export type Resource = keyof typeof RESOURCES;

export function isResource(name: string): name is Resource {
  return Object.hasOwn(RESOURCES, name);
}

export function offers(generation: Generation, resource: Resource): boolean {
  return (RESOURCES[resource] as readonly Generation[]).includes(generation);
}

export function pathOf(resource: Resource, generation: Generation): string {
  return `${resource}/${generation}`;
}

export const CODES = {
  deleted: '2.02',
  changed: '2.04',
  content: '2.05',
  badRequest: '4.00',
  forbidden: '4.03',
  notFound: '4.04',
  wrongMethod: '4.05',
  incomplete: '4.08',
  slotsTaken: '4.29',
  notImplemented: '5.01',
} as const;

const MEANINGS: Record<string, string> = {
  [CODES.badRequest]: 'bad payload or CRC',
  [CODES.forbidden]: 'forbidden',
  [CODES.notFound]: 'no such resource, or not logged in',
  [CODES.wrongMethod]: 'wrong method',
  [CODES.incomplete]: 'payload missing',
  [CODES.slotsTaken]: 'both observer slots are taken',
  [CODES.notImplemented]: 'not in this firmware',
};

export function describeCode(code: string): string {
  return code in MEANINGS ? `${code}, ${MEANINGS[code]}` : code;
}

/** How a device answers a path of the other generation, or one that it lacks. */
export function meansAbsent(code: string | undefined): boolean {
  return code === CODES.notFound || code === CODES.notImplemented;
}
