import { registerEditor } from '../shared/browser/register';
import { FIELDS } from './settings';

registerEditor({ type: 'adar-status', fields: FIELDS, inputs: ['ask'], outputs: ['status'] });
