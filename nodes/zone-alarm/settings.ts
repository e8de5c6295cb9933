import { choice } from '../../lib/input/fields';
import { ZONES } from '../../lib/protocol/names';
import { ALARM_FIELDS } from '../shared/settings';

export const FIELDS = { ...ALARM_FIELDS, zone: choice([...ZONES, 'any'], 'protective') };
