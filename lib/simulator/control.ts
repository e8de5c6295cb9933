/** The messages that move objects and cause faults. */
import {
  choice,
  type Field,
  flag,
  integer,
  isRecord,
  mustBe,
  number,
  readFields,
  type Values,
} from '../input/fields';
import { readKeys } from '../input/keys';
import { GENERATIONS, stateCode, STATES } from '../protocol/names';
import { SCENES } from './options';
import type { SceneObject } from './scene';

const MAX_OBJECTS = 50;
const position = { min: -30, max: 30, unit: 'm' };

const OBJECT_FIELDS = {
  x: number(position, 0),
  y: number(position, 0),
  z: number(position, 0),
  radius: number({ min: 0, max: 2, unit: 'm' }, 0.1),
  points: integer({ min: 1, max: 100 }, 12),
  strength: integer({ min: 0, max: 65535 }, 1500),
};

const objects: Field<SceneObject[]> = {
  control: 'custom',
  parse(raw) {
    if (!Array.isArray(raw) || raw.length > MAX_OBJECTS || !raw.every(isRecord)) {
      throw mustBe(`a list of at most ${MAX_OBJECTS} objects with x, y and z`, raw);
    }
    return raw.map((object, i) => readFields(OBJECT_FIELDS, readKeys(OBJECT_FIELDS, object, `[${i}].`)));
  },
};

const byte = integer({ min: 0, max: 255 });

/** A state's name, or any code, to try one from the future. */
const state: Field<number> = {
  control: 'custom',
  parse: (raw) => (/^\d+$/.test(String(raw)) ? byte.parse(raw) : stateCode(choice(STATES).parse(raw))),
};

const CONTROL_FIELDS = {
  objects,
  scene: choice(SCENES),
  state,
  errorMask: integer({ min: 0, max: 0xffff_ffff }),
  zonePreset: byte,
  unplugged: flag(),
  protocol: choice(GENERATIONS),
  action: choice(['reboot', 'unplug', 'plug', 'dropObservers']),
};

export type Control = Partial<Values<typeof CONTROL_FIELDS>>;

export function readControl(raw: unknown): Control {
  return readKeys(CONTROL_FIELDS, raw);
}
