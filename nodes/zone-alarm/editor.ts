import { registerEditor } from '../shared/browser/register';
import { FIELDS } from './settings';

registerEditor({
  type: 'adar-zone-alarm',
  fields: FIELDS,
  inputs: ['repeat'],
  outputs: ['transition', 'word'],
  label: (node) =>
    node._(`choice.zone.${(node.zone as string) || 'protective'}`, { defaultValue: node._('title') }),
});
