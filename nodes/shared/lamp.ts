import type { Node, NodeStatus } from 'node-red';

const MIN_INTERVAL_MS = 300;

export const LOOKS = {
  good: { fill: 'green', shape: 'dot' },
  busy: { fill: 'blue', shape: 'dot' },
  idle: { fill: 'grey', shape: 'ring' },
  waiting: { fill: 'yellow', shape: 'ring' },
  alarm: { fill: 'red', shape: 'dot' },
  failed: { fill: 'red', shape: 'ring' },
} as const satisfies Record<string, NodeStatus>;

export type Look = keyof typeof LOOKS;

/** A node's status. It changes about three times a second at most, and always ends on the latest one. */
export class Lamp {
  private shown = '';
  private shownAt = -Infinity;
  private wanted: { look: Look; text: () => string } | undefined;
  private timer: NodeJS.Timeout | undefined;
  private closed = false;

  constructor(private readonly node: Node) {}

  /** `text` is asked only for a status that gets shown. */
  show(look: Look, text: () => string): void {
    this.wanted = { look, text };
    if (this.timer || this.closed) return;
    const waitMs = this.shownAt + MIN_INTERVAL_MS - performance.now();
    if (waitMs > 0) this.timer = setTimeout(this.flush, waitMs);
    else this.flush();
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.timer);
  }

  private readonly flush = (): void => {
    this.timer = undefined;
    if (!this.wanted) return;
    const { look } = this.wanted;
    const text = this.wanted.text();
    if (look + text === this.shown) return;
    this.shown = look + text;
    this.shownAt = performance.now();
    this.node.status({ ...LOOKS[look], text });
  };
}

/** The first clause of a message, which is what fits under a node. */
export function brief(message: string): string {
  const clause = message.split(/\. /)[0].replace(/\.$/, '');
  return clause.length > 60 ? `${clause.slice(0, 59)}…` : clause;
}
