import { registerEditor } from '../shared/browser/register';
import { FIELDS } from './settings';

registerEditor({
  type: 'adar-recorder',
  fields: FIELDS,
  initial: { directory: 'adar-clips' },
  inputs: ['trigger'],
  outputs: ['clip'],
});
