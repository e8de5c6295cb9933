import { EventEmitter } from 'node:events';
import { messageOf } from '../errors';

type Listener = (...args: unknown[]) => unknown;

/** An emitter on which a failing listener stops neither the others nor the process. It becomes a `warning`. */
export class SafeEmitter<Events extends Record<keyof Events, unknown[]>> extends EventEmitter<Events> {
  private readonly reported = new WeakSet<Listener>();

  constructor() {
    super();
    this.setMaxListeners(0);
  }

  protected deliver<Name extends keyof Events & string>(name: Name, ...args: Events[Name]): void {
    for (const listener of (this as EventEmitter).rawListeners(name) as Listener[]) {
      try {
        const result = listener.apply(this, args);
        if (result instanceof Promise) result.catch((error: unknown) => this.contain(name, listener, error));
      } catch (error) {
        this.contain(name, listener, error);
      }
    }
  }

  /** Once for each listener, since it may fail at every frame. */
  private contain(name: string, listener: Listener, error: unknown): void {
    if (this.reported.has(listener)) return;
    this.reported.add(listener);
    const warning = new Error(`a "${name}" listener failed: ${messageOf(error)}`, { cause: error });
    const self = this as unknown as SafeEmitter<{ warning: [Error] }>;
    if (name !== 'warning' && self.listenerCount('warning') > 0) self.deliver('warning', warning);
    else process.emitWarning(warning);
  }
}
