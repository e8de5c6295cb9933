import type { Nearest } from '../cloud/nearest';
import { type Origin, Post, type Signal } from './post';
import type { Reading } from './rule';

/** The running signals, by the topic of their first output. */
export class Board {
  /** Steps whenever a signal comes or goes. */
  version = 0;
  /** A post outlasts its signals, so that a reader may keep it through deploys. */
  private readonly posts = new Map<string, Post>();

  post(topic: string): Post {
    const post = this.posts.get(topic) ?? new Post();
    this.posts.set(topic, post);
    return post;
  }

  /** Returns the function that takes it off. */
  add(topic: string, signal: Signal): () => void {
    const post = this.post(topic);
    const announce = (signals: Signal[]): void => {
      post.signals = signals;
      this.version++;
      post.changed();
    };
    announce([...post.signals, signal]);
    return () => announce(post.signals.filter((other) => other !== signal));
  }

  has(topic: string): boolean {
    return this.signalsOf(topic).length > 0;
  }

  read(topic: string, now: number): Reading {
    return this.posts.get(topic)?.read(now) ?? 'stopped';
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
    const post = this.post(topic);
    post.watchers = [...post.watchers, watcher];
    return () => void (post.watchers = post.watchers.filter((other) => other !== watcher));
  }

  changed(topic: string): void {
    this.posts.get(topic)?.changed();
  }

  private signalsOf(topic: string): readonly Signal[] {
    return this.posts.get(topic)?.signals ?? [];
  }
}

/** The board of this Node-RED. */
export const board = new Board();
