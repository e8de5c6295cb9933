import { milliseconds } from '../../lib/input/fields';
import { FLOW_FIELDS } from '../shared/settings';

export const FIELDS = { ...FLOW_FIELDS, intervalMs: milliseconds(0, 5000) };
