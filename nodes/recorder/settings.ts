import { RECORDER_FIELDS } from '../../lib/recording/options';
import { FLOW_FIELDS } from '../shared/settings';

export const FIELDS = { ...FLOW_FIELDS, ...RECORDER_FIELDS };
