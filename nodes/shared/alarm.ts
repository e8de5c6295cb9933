/** The behaviour that the zone alarm, the region and the group share. */
import { type Field, readField, type Values } from '../../lib/input/fields';
import { nearestWord } from '../../lib/input/keys';
import type { Sensor } from '../../lib/sensor/sensor';
import { Alarm, type Transition } from '../../lib/signals/alarm';
import type { Detector } from '../../lib/signals/detector';
import { board } from '../../lib/signals/board';
import { keepAudience } from './audience';
import { postSignal } from './posting';
import type { Behaviour, Runtime } from './runtime';
import { ALARM_FIELDS, OUTPUTS } from './settings';
import { signalTopics } from './signal-topics';
import { type Envelope, envelope, topicOf } from './source';
import { claimTopics } from './topics';

export interface AlarmPlan {
  sensor?: Sensor;
  /** Stands in the topics of a node without a sensor. */
  owner?: string;
  detector: Detector;
  settings: Omit<Values<typeof ALARM_FIELDS>, 'name' | 'topic'>;
  /** What it watches besides its sensor, as text. Nodes that differ in this should not share a topic. */
  subject?: string;
  kinds: { transition: string; word: string };
  /** Keeps the alarm up to date, until the function that it returns is called. A misconfigured node has none. */
  follow?(alarm: Alarm): () => void;
}

/** A setting if it is good, and its default if not. */
export function salvage<T>({ config }: Runtime, key: string, field: Field<T>): T {
  try {
    return readField(key, field, config[key]);
  } catch {
    return field.fallback as T;
  }
}

/** The ID stands in for a missing name, so that two nodes never share a topic by accident. */
export function nameOf(runtime: Runtime): string {
  return salvage(runtime, 'name', ALARM_FIELDS.name) || runtime.node.id;
}

/** A misconfigured alarm must still be heard, and in the polarity that the PLC expects. */
export function salvageSettings(runtime: Runtime): AlarmPlan['settings'] {
  const meant = nearestWord(String(runtime.config.output).trim(), OUTPUTS) as
    (typeof OUTPUTS)[number] | undefined;
  return {
    output: meant ?? 'alarm',
    onDelayMs: 0,
    offDelayMs: 0,
    heartbeatMs: salvage(runtime, 'heartbeatMs', ALARM_FIELDS.heartbeatMs),
    repeat: salvage(runtime, 'repeat', ALARM_FIELDS.repeat),
  };
}

function showState(runtime: Runtime, { state, reason }: Transition): void {
  if (reason === null) runtime.show(state === 'clear' ? 'good' : 'alarm', state);
  else if (reason !== 'misconfigured')
    runtime.show(reason === 'starting' ? 'waiting' : 'failed', `unknown.${reason}`);
}

export function alarmBehaviour(runtime: Runtime, plan: AlarmPlan): Behaviour & { alarm: Alarm } {
  const { settings, owner } = plan;
  const { node } = runtime;
  const transitionMessage = envelope(runtime, plan.kinds.transition, owner);
  const wordMessage = envelope(runtime, plan.kinds.word, owner);
  const wrap = (transition: Transition): Envelope => {
    const { output } = settings;
    const msg = transitionMessage(
      output === 'event' ? structuredClone(transition) : transition.alarm === (output === 'alarm'),
    );
    msg.transition = transition;
    return msg;
  };
  const topics = [topicOf(runtime, plan.kinds.transition, owner), topicOf(runtime, plan.kinds.word, owner)];
  const outputs = {
    transition(transition: Transition): void {
      showState(runtime, transition);
      if (runtime.isWired(0)) node.send([wrap(transition), null]);
    },
    word(word: number): void {
      if (runtime.isWired(1)) node.send([null, wordMessage(word)]);
    },
    changed: () => board.changed(topics[0]),
  };
  const alarm = new Alarm(
    plan.detector,
    settings,
    outputs,
    plan.follow ? 'starting' : 'misconfigured',
    performance.now(),
  );
  const again = (): Envelope => wrap(alarm.repeat(performance.now()));
  const beat = (): void => {
    if (settings.repeat) node.send([again(), null]);
    alarm.heartbeat(performance.now());
  };
  const stops: (() => void)[] = [];
  return {
    alarm,
    start() {
      alarm.announce();
      signalTopics.set(node.id, topics[0]);
      stops.push(
        () => signalTopics.delete(node.id),
        postSignal(runtime.RED, topics[0], alarm),
        keepAudience(runtime, {
          topics,
          greet() {
            node.send([again(), null]);
            alarm.heartbeat(performance.now());
          },
          stop: () => alarm.stop(performance.now()),
          farewell: (port) => (port === 0 ? wrap(alarm.farewell()) : wordMessage(alarm.emptyWord)),
        }),
      );
      if (settings.heartbeatMs > 0) {
        const heartbeat = setInterval(beat, settings.heartbeatMs);
        stops.push(() => clearInterval(heartbeat));
      }
      if (plan.follow)
        stops.push(claimTopics(runtime, plan.sensor, topics, plan.subject ?? ''), plan.follow(alarm));
    },
    input: (_msg, send) => send([again(), null]),
    close() {
      alarm.stop(performance.now());
      for (const stop of stops) stop();
    },
  };
}
