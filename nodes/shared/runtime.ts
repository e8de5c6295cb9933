import { setMaxListeners } from 'node:events';
import type { Node, NodeAPI, NodeDef, NodeMessage } from 'node-red';
import { asError } from '../../lib/errors';
import { brief, Lamp, type Look } from './lamp';

export type Config = NodeDef & Record<string, unknown>;
export type Message = NodeMessage & Record<string, unknown>;
type Words = Record<string, string | number>;

export interface Behaviour {
  /** Runs once the flows have started. */
  start?(): void | Promise<void>;
  /** What it throws goes to Catch nodes. */
  input?(msg: Message, send: (msg: Message | (Message | null)[]) => void): void | Promise<void>;
  close?(): void | Promise<void>;
}

/** A setting of the sensor that its own node has reported already. */
export class ReportedError extends Error {}

/** What a node's behaviour may do besides sending. */
export class Runtime {
  /** Fires when the node closes. */
  readonly signal: AbortSignal;
  private readonly closing = new AbortController();
  private readonly lamp: Lamp;
  private readonly used = new Map<string, Node | null>();
  private retired = false;
  private readonly texts = new Map<string, string>();

  constructor(
    readonly RED: NodeAPI,
    readonly node: Node<{ password?: string }>,
    readonly config: Config,
  ) {
    this.lamp = new Lamp(node);
    this.signal = this.closing.signal;
    setMaxListeners(0, this.signal);
  }

  /** A status whose text is under `status` in the locale file. It is English on any server, for Status nodes. */
  show(look: Look, key: string, words?: Words): void {
    this.lamp.show(look, this.text(key, words));
  }

  /** The same, followed by a user's own text, which stays out of the translator. */
  showAbout(look: Look, key: string, subject: string): void {
    this.lamp.show(look, `${this.text(key)} · ${subject}`);
  }

  showProblem(message: string, look: Look = 'failed'): void {
    this.lamp.show(look, brief(message));
  }

  /** For a failure that no message caused. Catch nodes get it too. */
  fail(error: unknown, msg: Message = {}): void {
    this.showProblem(asError(error).message);
    // A Catch node takes an error out of the log, and may be closing too.
    if (this.signal.aborted) this.node.error(asError(error));
    else this.node.error(asError(error), msg);
  }

  /** Whether a message on this output would go anywhere. Node-RED works on it even if not. */
  isWired(output: number): boolean {
    return ((this.node as { wires?: unknown[][] }).wires?.[output]?.length ?? 0) > 0;
  }

  /** A config node. When a deploy replaces it, the behaviour is closed and made anew. */
  use(id: string): Node | null {
    const node = this.RED.nodes.getNode(id) ?? null;
    this.used.set(id, node);
    return node;
  }

  /** The behaviour has said its last word. If the node outlives the deploy after all, it gets a new one. */
  retire(): void {
    this.retired = true;
  }

  get outdated(): boolean {
    return this.retired || [...this.used].some(([id, node]) => node !== (this.RED.nodes.getNode(id) ?? null));
  }

  /** Where relative paths start. */
  get userDir(): string {
    return this.RED.settings.userDir ?? process.cwd();
  }

  private text(key: string, words?: Words): string {
    // Translating costs more than handling a frame, so a text without variable words is kept.
    const text = this.texts.get(key) ?? this.RED._(`status.${key}`, { ...words, lng: 'en-US' });
    if (!words) this.texts.set(key, text);
    return text;
  }

  end(): void {
    this.lamp.close();
    this.closing.abort();
  }
}
