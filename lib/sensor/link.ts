import type { Delivery } from '../coap/observation';
import { AdarError, messageOf } from '../errors';
import { CODES } from '../protocol/resources';
import { decodeWireStatus, sameStatus, type WireStatus } from '../protocol/status';
import type { Device, Identity } from '../device/device';
import { faultOf, type Frame } from './frame';
import { FrameMeter } from './meter';
import type { Timing } from '../device/peer';
import { Eye, type Sight } from './sight';
import { FrameStream } from './stream';
import { inTurn } from './turns';

const POLL_INTERVAL_MS = 500;
const RESEND_MS = 250;
const RECLAIM_INTERVAL_MS = 60_000;

/** With `changes` the frames flow too, but those that repeat the last one's status pass without any event. */
export type Demand = 'nothing' | 'status' | 'changes' | 'frames';

export type LinkState =
  | { kind: 'idle' }
  | { kind: 'connecting' }
  | { kind: 'up'; identity: Identity }
  | { kind: 'down'; cause: AdarError };

export interface LinkEvents {
  frame(frame: Frame): void;
  /** It may have changed. */
  sight(sight: Sight): void;
  status(status: WireStatus | null): void;
  state(state: LinkState, previous: LinkState): void;
  problem(problem: AdarError | null): void;
  delivery?(delivery: Delivery): void;
}

/**
 * Keeps in touch with one sensor for as long as something is demanded of it. While fresh frames flow it leaves
 * that to the stream. Otherwise it polls at a fixed interval, and never gives up.
 */
export class Link {
  state: LinkState = { kind: 'idle' };
  /** Null as soon as the source that it came from falls silent. */
  status: WireStatus | null = null;
  stream: FrameStream | undefined;
  readonly eye = new Eye();
  /** Set while another device answers than the one that the settings name. */
  mismatch: AdarError | null = null;
  reconnects = 0;
  readonly meter = new FrameMeter();
  private running: AbortController | undefined;
  private polling = false;
  private timer: NodeJS.Timeout | undefined;
  private heardAt = 0;
  /** Who answers. Forgotten at each silence, which may have been a reboot into other firmware. */
  private verified: Identity | undefined;
  private everUp = false;
  /** After a break, frames may come from another device, until the sender has been asked who it is. */
  private sender: 'known' | 'unknown' | 'asked' = 'unknown';
  private breaks = 0;
  private wanted: Demand = 'nothing';
  /** Whether `status` came from the last fresh frame, and not from a poll. */
  private statusOfFrame = false;
  private reclaimedAt = -Infinity;
  private released: Promise<void> = Promise.resolve();

  constructor(
    private readonly device: Device,
    private readonly events: LinkEvents,
  ) {}

  /** What keeps frames from a sensor that answers. */
  get problem(): AdarError | null {
    return this.mismatch ?? this.stream?.problem ?? null;
  }

  /** The status, unless its frame has expired and the timer for that is yet to run. */
  get currentStatus(): WireStatus | null {
    return this.statusOfFrame && performance.now() >= this.eye.lastFresh!.expiresAt ? null : this.status;
  }

  /** Resolves when a slot that is no longer needed has been given back. */
  demand(demand: Demand): Promise<void> {
    this.wanted = demand;
    // Whoever has just begun to listen must hear of the next frame.
    this.eye.steady = false;
    if (!this.wantsStream) this.closeStream();
    if (demand === 'nothing') this.stop();
    else this.start();
    return this.released;
  }

  private get wantsStream(): boolean {
    return this.wanted === 'frames' || this.wanted === 'changes';
  }

  private start(): void {
    if (!this.running) {
      this.running = new AbortController();
      this.heardAt = performance.now();
      this.enter({ kind: 'connecting' });
    }
    if (this.wantsStream && !this.stream && !this.mismatch) this.openStream();
    this.wake();
  }

  private stop(): void {
    this.running?.abort();
    clearTimeout(this.timer);
    this.running = this.verified = undefined;
    this.polling = this.everUp = this.statusOfFrame = false;
    this.status = this.mismatch = null;
    this.eye.lose('starting');
    this.enter({ kind: 'idle' });
  }

  private enter(state: LinkState): void {
    const previous = this.state;
    this.state = state;
    if (state.kind === 'up' && previous.kind === 'down' && this.everUp) this.reconnects++;
    this.everUp ||= state.kind === 'up';
    this.events.state(state, previous);
  }

  private openStream(): void {
    this.eye.lose('starting');
    const events = {
      frame: (frame: Frame) => this.onFrame(frame),
      vouch: (fresh: boolean) => this.vouch(fresh),
      glimpse: (zoneBits: number) => this.onGlimpse(zoneBits),
      expired: () => this.onExpired(),
      stalled: () => (this.doubtSender(), this.wake()),
      problem: () => this.events.problem(this.problem),
      delivery: this.events.delivery?.bind(this.events),
    };
    this.stream = new FrameStream(this.device.settings, this.meter, this.eye, events, this.released);
    if (this.verified) this.stream.aim(this.verified.peer);
  }

  private closeStream(): void {
    if (!this.stream) return;
    this.released = this.stream.close();
    this.stream = undefined;
    this.meter.interrupt();
    this.eye.lose('starting');
  }

  private onFrame(frame: Frame): void {
    const { verdict, at } = frame.arrival;
    this.eye.see(frame);
    this.events.sight(this.eye.at(at));
    this.events.frame(frame);
    if (verdict !== 'fresh' || !this.running) return;
    this.setStatus(frame.wire, true);
    if (this.state.kind !== 'up' && this.device.identity)
      this.enter({ kind: 'up', identity: this.device.identity });
    const settled = this.state.kind === 'up' && this.sender === 'known';
    this.eye.steady = settled && this.wanted === 'changes' && this.eye.gist(at).frame === frame;
  }

  private onGlimpse(zoneBits: number): void {
    const now = performance.now();
    this.eye.glimpse(zoneBits, now);
    this.events.sight(this.eye.at(now));
  }

  private onExpired(): void {
    this.verified = undefined;
    this.onSilence(this.eye.at(performance.now()).reason);
    this.setStatus(null);
    this.wake();
  }

  /** `found` is what has been learned without a frame, if anything. */
  private onSilence(found: Sight['reason'] = null): void {
    const now = performance.now();
    const reason = this.mismatch ? 'wrong-device' : found;
    if (reason && reason !== 'stale' && reason !== 'starting') this.eye.lose(reason);
    else this.eye.hearNothing(now);
    this.events.sight(this.eye.at(now));
  }

  /** With a serial number set, no frame is fresh until its sender is known. */
  private vouch(fresh: boolean): boolean {
    if (!fresh) this.doubtSender();
    else if (this.sender !== 'known') void this.askSender();
    return this.sender === 'known' || this.device.settings.serialNumber === null;
  }

  private doubtSender(): void {
    this.breaks++;
    this.eye.steady = false;
    if (this.sender === 'known') this.sender = 'unknown';
  }

  /** A failure is not reported here: the next frame asks again, and without one the polls take over. */
  private async askSender(): Promise<void> {
    const { running } = this;
    const address = this.device.identity?.peer.endpoint.address;
    if (this.sender === 'asked' || !running || !address) return;
    this.sender = 'asked';
    await new Promise<void>(inTurn);
    const { breaks } = this;
    const identity = await this.device.identifyAt(address, this.timing(running.signal)).catch(() => null);
    if (identity && !running.signal.aborted) this.meet(identity);
    if (identity && breaks === this.breaks) this.sender = 'known';
    else setTimeout(() => (this.sender = 'unknown'), identity ? 0 : RESEND_MS).unref();
  }

  /** Follows the device that has answered, or leaves it alone if it is the wrong one. */
  private meet(identity: Identity): void {
    const known = this.mismatch;
    this.mismatch = this.device.mismatch(identity);
    this.verified = this.mismatch ? undefined : identity;
    if (this.mismatch) {
      this.closeStream();
      this.onSilence();
      this.wake();
    } else if (this.stream) this.stream.aim(identity.peer);
    else if (this.wantsStream) this.openStream();
    if (this.mismatch?.message !== known?.message) this.events.problem(this.problem);
  }

  private setStatus(status: WireStatus | null, ofFrame = false): void {
    const same = status && this.status ? sameStatus(status, this.status) : status === this.status;
    this.status = status;
    this.statusOfFrame = ofFrame;
    if (!same) this.events.status(status);
  }

  private flowing(): boolean {
    return this.stream?.flowing(performance.now()) ?? false;
  }

  private wake(): void {
    if (this.polling || !this.running) return;
    this.polling = true;
    this.pollInTurn(this.running.signal);
  }

  private pollInTurn(signal: AbortSignal): void {
    inTurn(() => void (signal.aborted || this.poll(signal)));
  }

  private async poll(signal: AbortSignal): Promise<void> {
    if (this.flowing() && this.verified) {
      this.polling = false;
      return;
    }
    const startedAt = performance.now();
    const outcome = await this.probe(this.timing(signal)).catch((error: unknown) =>
      error instanceof AdarError ? error : new AdarError('CORRUPT', messageOf(error)),
    );
    if (signal.aborted) return;
    const restMs = Math.max(0, startedAt + POLL_INTERVAL_MS - performance.now());
    this.timer = setTimeout(() => this.pollInTurn(signal), restMs);
    if (outcome instanceof AdarError) this.missed(outcome);
    else this.heard(outcome.identity, outcome.status, signal);
  }

  /** Resends at a fixed interval instead of backing off, so that a sensor is found soon after it returns. */
  private timing(signal: AbortSignal): Timing {
    const resends = Math.max(2, Math.ceil((2 * this.device.settings.ackTimeoutMs) / RESEND_MS));
    return { waitsMs: new Array<number>(resends).fill(RESEND_MS), signal };
  }

  private async probe(timing: Timing): Promise<{ identity: Identity; status: WireStatus }> {
    let identity = this.verified;
    // A name is looked up again only after a silence, so a failing name server cannot cut a working link.
    if (!identity) {
      identity = await this.device.identify(timing);
      timing.signal?.throwIfAborted();
      this.meet(identity);
    }
    return { identity, status: decodeWireStatus(await identity.peer.get('status', timing)) };
  }

  private heard(identity: Identity, status: WireStatus, signal: AbortSignal): void {
    this.heardAt = performance.now();
    if (!this.flowing()) {
      this.onSilence(faultOf(status));
      this.setStatus(status);
      this.reclaim(identity, signal);
    }
    if (signal.aborted) return;
    if (this.state.kind !== 'up' || this.state.identity !== identity) this.enter({ kind: 'up', identity });
  }

  private missed(cause: AdarError): void {
    if (this.flowing()) return;
    this.verified = undefined;
    this.stream?.pause();
    this.setStatus(null);
    // One missed poll is packet loss. Only a longer silence is a sensor that has gone.
    const { ackTimeoutMs, maxRetransmit } = this.device.settings;
    const heardAt = Math.max(this.heardAt, this.eye.lastFresh?.at ?? 0);
    if (performance.now() - heardAt < Math.max(1250, ackTimeoutMs * (maxRetransmit + 2))) return;
    this.onSilence();
    if (!this.running || (this.state.kind === 'down' && this.state.cause.message === cause.message)) return;
    this.enter({ kind: 'down', cause });
  }

  private reclaim({ peer }: Identity, signal: AbortSignal): void {
    const refused = this.stream?.problem?.responseCode === CODES.slotsTaken;
    const now = performance.now();
    if (!refused || !this.device.settings.reclaimObservers || now - this.reclaimedAt < RECLAIM_INTERVAL_MS)
      return;
    this.reclaimedAt = now;
    // A failure leaves the refusal standing, and that is what gets reported.
    peer.call('observers', { method: 'DELETE' }, this.device.timing(signal)).catch(() => undefined);
  }
}
