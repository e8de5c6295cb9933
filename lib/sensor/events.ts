import type { AdarError } from '../errors';
import type { DeviceInfo } from '../protocol/reports';
import { describeStatus, type Status } from '../protocol/status';
import type { Member } from './connection';
import type { Frame } from './frame';
import type { Blindness, Sight } from './sight';

export interface SensorEvents {
  /** Each intact frame, in order. A listener holds the observer slot. */
  frame: [Frame];
  /** What `sight()` gives may have changed. A listener holds the observer slot. */
  sight: [Sight];
  /** @internal What `gist()` gives may have changed. A listener holds the observer slot, at the least cost. */
  gist: [];
  /** There is no fresh frame, and why. It may repeat. */
  blind: [Blindness];
  /** The status has changed; null when it is no longer known. A listener keeps it polled while no frames flow. */
  status: [Status | null];
  connect: [DeviceInfo];
  disconnect: [AdarError];
  /** Another serial number answers than before: the new device, and the old one. */
  replaced: [DeviceInfo, DeviceInfo];
  /** What keeps frames from a sensor that answers, such as taken slots; null when that has passed. */
  problem: [AdarError | null];
  /** A listener threw. */
  warning: [Error];
  close: [];
}

/** What a listener of each event demands of the link, the most first. */
export const DEMAND_OF = { frame: 'frames', sight: 'frames', gist: 'changes', status: 'status' } as const;

export type Deliver = <Name extends keyof SensorEvents>(name: Name, ...args: SensorEvents[Name]) => void;

export function deliverSight(deliver: Deliver, sight: Sight): void {
  deliver('gist');
  deliver('sight', sight);
  if (sight.reason && !sight.latest && !sight.glimpsed) deliver('blind', sight.reason);
}

/** Turns what a connection says into one sensor's events, with that sensor's name in the errors. */
export function memberFor(
  deliver: Deliver,
  labelled: (error: AdarError) => AdarError,
  hears: (name: keyof SensorEvents) => boolean,
): Member {
  return {
    frame: (frame) => deliver('frame', frame),
    sight: (sight) => deliverSight(deliver, sight),
    status: (status) => hears('status') && deliver('status', status && describeStatus(status)),
    problem: (problem) => deliver('problem', problem && labelled(problem)),
    replaced: (now, before) => deliver('replaced', { ...now }, { ...before }),
    state(state, previous) {
      if (state.kind === previous.kind) return;
      if (state.kind === 'up') deliver('connect', { ...state.identity.info });
      if (state.kind === 'down') deliver('disconnect', labelled(state.cause));
    },
  };
}
