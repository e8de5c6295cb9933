import { NETWORK_FIELDS } from '../../lib/config/change';
import { registerEditor } from '../shared/browser/register';
import { FIELDS } from './settings';

registerEditor({
  type: 'adar-config',
  fields: FIELDS,
  inputs: ['command'],
  outputs: ['result'],
  label: ({ action, _ }) =>
    _(action && action !== 'payload' ? `choice.action.${action as string}` : 'title', {
      defaultValue: _('title'),
    }),
  prepare(form) {
    form.bindGroup('network', NETWORK_FIELDS);
    form.watch(() => {
      const action = form.value('action');
      const disruptive =
        action === 'set'
          ? form.value('state') || form.value('network')
          : action !== 'payload' && action !== 'read';
      form.root.find('.adar-settings').toggle(action === 'set');
      form.root
        .find('.adar-needs-permission')
        .toggle(Boolean(disruptive) && form.value('allowDisruptive') === false);
    });
  },
});
