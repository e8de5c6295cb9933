import { FOXGLOVE_FIELDS } from '../../lib/foxglove/options';
import { FLOW_FIELDS } from '../shared/settings';

export const FIELDS = { name: FLOW_FIELDS.name, ...FOXGLOVE_FIELDS };
