import { choice, flag, milliseconds, text } from '../../lib/input/fields';

export const FLOW_FIELDS = { name: text(''), topic: text('') };

export const OUTPUTS = ['alarm', 'clear', 'event'] as const;

/** What the zone alarm and the region have in common. */
export const ALARM_FIELDS = {
  ...FLOW_FIELDS,
  output: choice(OUTPUTS, 'alarm'),
  onDelayMs: milliseconds(0, 0),
  offDelayMs: milliseconds(0, 0),
  heartbeatMs: milliseconds(0, 1000),
  repeat: flag(false),
};
