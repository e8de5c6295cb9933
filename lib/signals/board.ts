import type { Nearest } from '../cloud/nearest';
import { Posts } from './posts';
import type { Reading } from './rule';
import type { Origin, Signal } from './signal';

/** The running signals, by the topic of their first output. */
export class Board {
  /** Steps whenever a signal comes or goes. */
  version = 0;
  readonly posts = new Posts();

  /** Returns the function that takes it off. */
  add(topic: string, signal: Signal): () => void {
    const announce = (signals: Signal[]): void => {
      this.version++;
      this.posts.setSignals(this.posts.of(topic), signals);
    };
    announce([...this.signalsOf(topic), signal]);
    return () => announce(this.signalsOf(topic).filter((other) => other !== signal));
  }

  has(topic: string): boolean {
    return this.countOf(topic) > 0;
  }

  countOf(topic: string): number {
    return this.signalsOf(topic).length;
  }

  read(topic: string, now: number): Reading {
    const post = this.posts.find(topic);
    return post === undefined ? 'stopped' : this.posts.read(post, now);
  }

  /** As of the last `read` of each topic. */
  nearest(topics: readonly string[]): Nearest | null {
    let nearest: Nearest | null = null;
    for (const topic of topics) {
      for (const signal of this.signalsOf(topic)) {
        const point = signal.nearest();
        if (point && point.range < (nearest?.range ?? Infinity)) nearest = point;
      }
    }
    return nearest && { ...nearest };
  }

  /** As of the last `read`, with all that lies behind a group. `causes` begins with the topic itself. */
  origin(topic: string): Origin {
    const causes = new Set([topic]);
    const sensors: object[] = [];
    let zonePreset: number | null = null;
    for (const cause of causes) {
      for (const origin of this.signalsOf(cause).flatMap((signal) => signal.origin?.() ?? [])) {
        zonePreset ??= origin.zonePreset;
        sensors.push(...origin.sensors);
        for (const member of origin.causes) causes.add(member);
      }
    }
    return { zonePreset, sensors, causes: [...causes] };
  }

  /** Whether `topic` is among these, or among the members of any group below them. */
  includes(topics: readonly string[], topic: string): boolean {
    return this.below(topics).has(topic);
  }

  /** The sensors behind a topic, whatever they read. */
  sensorsOf(topic: string): object[] {
    const signals = [...this.below([topic])].flatMap((each) => this.signalsOf(each));
    return signals.flatMap((signal) => signal.origin?.().sensors ?? []);
  }

  private below(topics: readonly string[]): Set<string> {
    const reached = new Set(topics);
    for (const each of reached)
      for (const { members = [] } of this.signalsOf(each)) for (const member of members) reached.add(member);
    return reached;
  }

  /** Calls `watcher` when the topic may read otherwise. Returns the function that ends that. */
  watch(topic: string, watcher: () => void): () => void {
    return this.posts.watch(this.posts.of(topic), watcher);
  }

  changed(topic: string): void {
    const post = this.posts.find(topic);
    if (post !== undefined) this.posts.changed(post);
  }

  private signalsOf(topic: string): readonly Signal[] {
    const post = this.posts.find(topic);
    return post === undefined ? [] : this.posts.signalsOf(post);
  }
}

/** The board of this Node-RED. */
export const board = new Board();
