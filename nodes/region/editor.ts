import { registerEditor } from '../shared/browser/register';
import { prepareDrawing } from './browser/drawing';
import { FIELDS } from './settings';

registerEditor({
  type: 'adar-region',
  fields: FIELDS,
  initial: { polygon: [] },
  inputs: ['repeat'],
  outputs: ['transition', 'word'],
  prepare: prepareDrawing,
});
