import { registerEditor } from '../shared/browser/register';
import { FIELDS } from './settings';

registerEditor({ type: 'adar-view', fields: FIELDS, outputs: ['snapshot'] });
