import type { Node, NodeStatus } from 'node-red';

const MIN_INTERVAL_MS = 300;
const BATCH_MS = 100;

const LOOKS = {
  good: { fill: 'green', shape: 'dot' },
  busy: { fill: 'blue', shape: 'dot' },
  idle: { fill: 'grey', shape: 'ring' },
  waiting: { fill: 'yellow', shape: 'ring' },
  alarm: { fill: 'red', shape: 'dot' },
  failed: { fill: 'red', shape: 'ring' },
} as const satisfies Record<string, NodeStatus>;

export type Look = keyof typeof LOOKS;

const due = new Set<Lamp>();
let timer: NodeJS.Timeout | undefined;

function flushDue(): void {
  const now = performance.now();
  for (const lamp of due) if (lamp.flush(now)) due.delete(lamp);
  timer = due.size > 0 ? setTimeout(flushDue, BATCH_MS) : undefined;
}

/**
 * A node's status. It changes about three times a second at most, and always ends on the latest one. After
 * the first, the changes of all nodes go out together a moment later, so that no alarm waits for the editor.
 */
export class Lamp {
  private shown = '';
  private shownAt = -Infinity;
  private look: Look = 'idle';
  private text = '';
  private closed = false;

  constructor(private readonly node: Node) {}

  show(look: Look, text: string): void {
    if (this.closed) return;
    this.look = look;
    this.text = text;
    if (this.shown === '') return void this.flush(performance.now());
    due.add(this);
    timer ??= setTimeout(flushDue, BATCH_MS);
  }

  /** Returns false if it is too soon. */
  flush(now: number): boolean {
    const { look, text } = this;
    if (look + text === this.shown) return true;
    if (now - this.shownAt < MIN_INTERVAL_MS) return false;
    this.shown = look + text;
    this.shownAt = now;
    this.node.status({ ...LOOKS[look], text });
    return true;
  }

  close(): void {
    this.closed = true;
    if (!due.delete(this) || due.size > 0) return;
    clearTimeout(timer);
    timer = undefined;
  }
}

/** The first clause of a message, which is what fits under a node. */
export function brief(message: string): string {
  const clause = message.split(/\. /)[0].replace(/\.$/, '');
  return clause.length > 60 ? `${clause.slice(0, 59)}…` : clause;
}
