/** The protocol's names and bits. Free of Node imports, because the editor reads them too. */

export const STATES = ['Init', 'SelfTest', 'Enabled', 'Disabled', 'Config', 'Error', 'Fault'] as const;
export type KnownState = (typeof STATES)[number];
export type State = KnownState | 'Unknown';

export function stateName(code: number): State {
  return STATES[code - 1] ?? 'Unknown';
}

export function stateCode(state: KnownState): number {
  return STATES.indexOf(state) + 1;
}

/** The IDs that people use. The wire carries the position in this list. */
export const TRANSMISSION_CODES = [1, 2, 4, 8] as const;

export const ZONES = ['protective', 'innerWarning', 'outerWarning'] as const;
export type Zone = (typeof ZONES)[number];

/** The same bits serve the status's zones and a point's classification. */
export const ZONE_BITS = { protective: 1, innerWarning: 2, outerWarning: 4 } as const;
export const ANY_ZONE = 7;
export const EXCLUSION_BIT = 8;
export const NO_PRESET_BIT = 16;

export const GENERATIONS = ['v0', 'v1'] as const;
export type Generation = (typeof GENERATIONS)[number];

export const METHODS = ['GET', 'POST', 'PUT', 'DELETE'] as const;
export type Method = (typeof METHODS)[number];

export const DEFAULT_PORT = 5683;

/** As many as fit one datagram. */
export const MAX_POINTS = 6500;

export const MAX_TAG_BYTES = 127;
