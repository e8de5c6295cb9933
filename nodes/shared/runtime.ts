import { setMaxListeners } from 'node:events';
import type { Node, NodeAPI, NodeDef, NodeMessage } from 'node-red';
import { asError, invalid } from '../../lib/errors';
import { brief, Lamp, type Look } from './lamp';
import { whenFlowsStart } from './started';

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

  /** A status whose text is under `status` in the locale file. */
  show(look: Look, key: string, words?: Words): void {
    // Translating costs more than handling a frame, so a text without variable words is kept.
    const text = this.texts.get(key) ?? this.RED._(`status.${key}`, words);
    if (!words) this.texts.set(key, text);
    this.lamp.show(look, text);
  }

  showProblem(message: string, look: Look = 'failed'): void {
    this.lamp.show(look, brief(message));
  }

  /** For a failure that no message caused. Catch nodes get it too. */
  fail(error: unknown, msg: Message = {}): void {
    this.showProblem(asError(error).message);
    this.node.error(asError(error), msg);
  }

  /** Where relative paths start. */
  get userDir(): string {
    return this.RED.settings.userDir ?? process.cwd();
  }

  end(): void {
    this.lamp.close();
    this.closing.abort();
  }
}

export interface NodeType {
  type: string;
  credentials?: { password: { type: 'password' } };
  /** Throws for a bad setting. */
  create(runtime: Runtime): Behaviour;
  /** What the node does instead, then. By default it refuses each input. */
  misconfigured?(runtime: Runtime): Behaviour;
}

function createBehaviour(definition: NodeType, runtime: Runtime): Behaviour {
  try {
    return definition.create(runtime);
  } catch (error) {
    const { message } = asError(error);
    if (!(error instanceof ReportedError)) runtime.node.error(message);
    const instead = definition.misconfigured?.(runtime) ?? { input: () => Promise.reject(invalid(message)) };
    // Not before the start, or Status nodes would miss it.
    return { ...instead, start: () => (runtime.showProblem(message), instead.start?.()) };
  }
}

/** Registers a flow node. Errors are contained, and closing is awaited, here for all of them. */
export function registerNode(RED: NodeAPI, definition: NodeType): void {
  function construct(this: Node, config: NodeDef): void {
    RED.nodes.createNode(this, config);
    const runtime = new Runtime(RED, this, config as Config);
    const behaviour = createBehaviour(definition, runtime);
    let started = false;
    const start = async (): Promise<void> => {
      if (started || runtime.signal.aborted) return;
      started = true;
      await behaviour.start?.();
    };
    const begin = (): void => void start().catch((error: unknown) => runtime.fail(error));
    const cancelStart = whenFlowsStart(RED, begin);

    this.on('input', (msg, send, done) => {
      // A message may beat the event, and the node's first output must still be its own.
      begin();
      const handle = async (): Promise<void> => behaviour.input?.(msg, send);
      handle().then(
        () => done(),
        (error: unknown) => done(asError(error)),
      );
    });
    this.on('close', (done: () => void) => {
      cancelStart();
      runtime.end();
      const close = async (): Promise<void> => behaviour.close?.();
      void close()
        .catch((error: unknown) => this.error(asError(error)))
        .finally(done);
    });
  }
  RED.nodes.registerType(definition.type, construct, { credentials: definition.credentials });
}
