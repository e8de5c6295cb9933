import type { Nearest } from '../cloud/nearest';
import type { Details, Detector, Finding } from './detector';
import { type Reading, type Reason, reasonOf, stateOf, ZoneRule, type ZoneState } from './rule';
import type { Origin, Signal, Warrant } from './signal';

export interface Transition extends Details {
  zone: string;
  state: ZoneState;
  /** Null in the first one. */
  previous: ZoneState | null;
  reason: Reason | null;
  alarm: boolean;
  /** How long `previous` lasted. */
  durationMs: number;
  /** When the state changed, in epoch milliseconds. */
  at: number;
  repeat: boolean;
}

export interface Delays {
  onDelayMs: number;
  offDelayMs: number;
}

export interface AlarmOutputs {
  transition(transition: Transition): void;
  word(word: number): void;
  /** Follows either of them, unless it was a repeat. */
  changed?(): void;
}

const VALID_BIT = 8;
const COUNTER_SHIFT = 8;
const COUNTER_MASK = 0x7f;

/**
 * Turns what a detector finds into one zone's transitions and the PLC word. Every method takes the monotonic
 * time and asks the detector first, so nothing that runs late can repeat an outdated "clear".
 */
export class Alarm implements Signal {
  /** Called after each look, whoever asked for it. */
  looked: (() => void) | undefined;
  private readonly rule: ZoneRule;
  private readonly wordRules: ZoneRule[];
  private stopped = false;
  private looking: 'no' | 'yes' | 'again' = 'no';
  private lookedAt = -Infinity;
  private change: Pick<Transition, 'previous' | 'durationMs' | 'at'> = {
    previous: null,
    durationMs: 0,
    at: Date.now(),
  };
  private changedAt: number;
  private bits = 0;
  private counter = 0;

  constructor(
    private readonly detector: Detector,
    { onDelayMs, offDelayMs }: Delays,
    private readonly outputs: AlarmOutputs,
    initial: Reason,
    now: number,
  ) {
    this.changedAt = now;
    this.rule = new ZoneRule(initial, onDelayMs, offDelayMs);
    this.wordRules = Array.from({ length: detector.zones }, () => new ZoneRule(initial, 0, offDelayMs));
  }

  readingAt(now: number): Reading {
    this.update(now);
    return this.rule.value;
  }

  get reading(): Reading {
    return this.rule.value;
  }

  get valid(): boolean {
    return (this.bits & VALID_BIT) !== 0;
  }

  get members(): readonly string[] | undefined {
    return this.detector.members;
  }

  nearest(): Nearest | null {
    return this.rule.value === 'occupied' ? this.detector.nearest() : null;
  }

  range(): number | null {
    return this.detector.range ? this.detector.range() : (this.nearest()?.range ?? null);
  }

  get warrant(): Warrant | null {
    return this.stopped || this.needsEveryFrame ? null : (this.detector.warrant?.() ?? null);
  }

  origin(): Origin {
    const { zonePreset, members = [] } = this.detector.details(false);
    const causes = members
      .filter(({ state }) => state === stateOf(this.rule.value))
      .map(({ topic }) => topic);
    return { zonePreset, sensors: this.detector.sensors ?? [], causes };
  }

  /** When the next delay is over. */
  get dueAt(): number {
    return this.wordRules.reduce((least, { dueAt }) => Math.min(least, dueAt), this.rule.dueAt);
  }

  /** Whether a frame matters that has the same status as the last one. A delay is timed by the frames. */
  get needsEveryFrame(): boolean {
    return !this.detector.byStatus || this.rule.waiting || this.wordRules.some((rule) => rule.waiting);
  }

  /** Whether an intrusion is waiting out the on-delay. */
  get raising(): boolean {
    return this.rule.value === 'clear' && this.rule.waiting;
  }

  /** Sends the first transition and the first word. */
  announce(): void {
    this.outputs.transition(this.describe(false));
    this.sendWord();
  }

  /** Takes up what the detector finds now. */
  update(now: number): void {
    if (this.stopped) return;
    // One who asks many signals keeps one time. If another has asked since, that time could revive a frame.
    this.lookedAt = Math.max(this.lookedAt, now);
    // Asking a member can make another change, and that calls back here.
    if (this.looking !== 'no') return void (this.looking = 'again');
    let finding: Finding | null = null;
    try {
      for (this.looking = 'again'; this.looking === 'again';) {
        this.looking = 'yes';
        finding = this.detector.look(this.lookedAt) ?? finding;
      }
    } finally {
      this.looking = 'no';
    }
    if (finding) this.apply(finding, this.lookedAt);
    this.looked?.();
  }

  /** Ends on unknown, and on a word without any bit, for good. */
  stop(now: number): void {
    this.stopped = true;
    this.apply({ occupied: 0, empty: 'stopped', ageMs: 0 }, now);
  }

  /** Ends an on-delay between frames. An off-delay ends only with a frame, the proof that the zone stayed clear. */
  endOnDelay(now: number): void {
    this.update(now);
    if (!this.raising) return;
    this.rule.force('occupied');
    this.report('clear', now);
    this.outputs.changed?.();
  }

  /** The present state again. */
  repeat(now: number): Transition {
    this.update(now);
    return this.describe(true);
  }

  heartbeat(now: number): void {
    this.update(now);
    this.sendWord();
  }

  /** What to tell those whom its messages no longer reach. */
  farewell(): Transition {
    const last = this.describe(false);
    if (this.stopped) return last;
    const unknown = { state: 'unknown', reason: 'stopped', alarm: true } as const;
    return { ...last, ...this.detector.details(false), ...unknown, previous: last.state, at: Date.now() };
  }

  /** The word without any bit but the counter's. */
  get emptyWord(): number {
    return this.counter << COUNTER_SHIFT;
  }

  private apply({ occupied, empty, ageMs }: Finding, now: number): void {
    const measuredAt = now - ageMs;
    const previous = this.rule.value;
    const reading = occupied & this.detector.watched ? 'occupied' : empty;
    // An on-delay goes on saying "clear", which takes a fresh frame like any other "clear".
    const changed = empty === 'clear' ? this.rule.step(reading, now, measuredAt) : this.rule.force(reading);
    if (changed) this.report(previous, now);
    let bits = empty === 'clear' ? VALID_BIT : 0;
    for (let zone = 0; zone < this.wordRules.length; zone++) {
      const rule = this.wordRules[zone];
      rule.step(occupied & (1 << zone) ? 'occupied' : empty, now, measuredAt);
      if (rule.value === 'clear') bits |= 1 << zone;
    }
    const newWord = bits !== this.bits;
    this.bits = bits;
    if (newWord) this.sendWord();
    if (newWord || changed) this.outputs.changed?.();
  }

  private report(previous: Reading, now: number): void {
    this.change = {
      previous: stateOf(previous),
      durationMs: Math.round(now - this.changedAt),
      at: Date.now(),
    };
    this.changedAt = now;
    this.outputs.transition(this.describe(false));
  }

  private sendWord(): void {
    this.counter = (this.counter + 1) & COUNTER_MASK;
    this.outputs.word(this.bits | this.emptyWord);
  }

  private describe(repeat: boolean): Transition {
    const { change, detector } = this;
    const reading = this.rule.value;
    const state = stateOf(reading);
    const { timestampUs, zonePreset, nearest, count, members } = detector.details(state !== 'unknown');
    // Spreading the details would take several times as long.
    const transition: Transition = {
      zone: detector.name,
      state,
      previous: change.previous,
      reason: reasonOf(reading),
      alarm: state !== 'clear',
      durationMs: change.durationMs,
      at: change.at,
      timestampUs,
      zonePreset,
      nearest,
      repeat,
    };
    if (count !== undefined) transition.count = count;
    if (members) transition.members = members;
    return transition;
  }
}
