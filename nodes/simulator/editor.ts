import { registerEditor } from '../shared/browser/register';
import { FIELDS } from './settings';

registerEditor({
  type: 'adar-simulator',
  fields: FIELDS,
  role: 'alone',
  inputs: ['control'],
  extra: { credentials: { password: { type: 'password' } } },
});
