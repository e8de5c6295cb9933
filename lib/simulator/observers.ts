import type { Endpoint } from '../coap/packet';
import type { SimulatorSettings } from './options';

const SLOTS = 2;
const OBSERVE_MODULUS = 2 ** 24;
/** How many of its last message IDs an observer's RST may refer to. */
const RECENT_IDS = 16;

export interface Observer extends Endpoint {
  token: Buffer;
  path: string;
  sent: number;
  recentIds: number[];
  heardAt: number;
}

export function keyOf({ address, port }: Endpoint): string {
  return `${address}:${port}`;
}

/** The two observer slots, keyed by address and port. */
export class Observers {
  private readonly slots = new Map<string, Observer>();

  constructor(private readonly settings: SimulatorSettings) {}

  /** Null when both slots belong to others. */
  add(from: Endpoint, token: Buffer, path: string): Observer | null {
    const known = this.live().find((observer) => keyOf(observer) === keyOf(from));
    if (!known && this.slots.size >= SLOTS) return null;
    const { address, port } = from;
    const observer = {
      address,
      port,
      token,
      path,
      sent: known?.sent ?? 0,
      recentIds: [],
      heardAt: performance.now(),
    };
    this.slots.set(keyOf(from), observer);
    return observer;
  }

  remove(from: Endpoint): void {
    this.slots.delete(keyOf(from));
  }

  clear(): void {
    this.slots.clear();
  }

  live(): Observer[] {
    const { observerExpiryMs } = this.settings;
    for (const [key, { heardAt }] of this.slots) {
      if (observerExpiryMs > 0 && performance.now() - heardAt > observerExpiryMs) this.slots.delete(key);
    }
    return [...this.slots.values()];
  }

  /** An ACK shows that the observer lives, and an RST that it has lost interest. */
  replied(from: Endpoint, messageId: number, reset: boolean): void {
    const observer = this.slots.get(keyOf(from));
    if (!observer) return;
    observer.heardAt = performance.now();
    if (reset && observer.recentIds.includes(messageId)) this.remove(from);
  }

  /** Only a confirmable notification can show whether an observer lives, so expiry brings some. */
  needsConfirming(observer: Observer): boolean {
    const { confirmable, observerExpiryMs } = this.settings;
    return (
      confirmable || (observerExpiryMs > 0 && performance.now() - observer.heardAt > observerExpiryMs / 2)
    );
  }

  /** Notes a notification, and returns its Observe number. */
  number(observer: Observer, messageId: number): number {
    if (observer.recentIds.push(messageId) > RECENT_IDS) observer.recentIds.shift();
    const count = ++observer.sent;
    const numbers = { count, wrap: count + OBSERVE_MODULUS - 20, restart: count % 20, constant: 1 };
    return numbers[this.settings.observeNumbers] % OBSERVE_MODULUS;
  }
}
