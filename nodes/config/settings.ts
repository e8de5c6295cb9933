import { CHANGE_FIELDS } from '../../lib/config/change';
import { SIMPLE_ACTIONS } from '../../lib/config/command';
import { choice, flag, optional, structured } from '../../lib/input/fields';
import { FLOW_FIELDS } from '../shared/settings';

export const FIELDS = {
  ...FLOW_FIELDS,
  allowDisruptive: flag(false),
  /** `payload` takes the command from each message. Any other is fixed; `set` uses the three settings below. */
  action: choice(['payload', 'set', ...SIMPLE_ACTIONS], 'payload'),
  transmissionCode: optional(CHANGE_FIELDS.transmissionCode),
  state: optional(CHANGE_FIELDS.state),
  network: optional({
    ...CHANGE_FIELDS.network,
    parse: (raw: unknown) => CHANGE_FIELDS.network.parse(structured(raw)),
  }),
};
