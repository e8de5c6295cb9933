import type { EventEmitter } from 'node:events';
import { type Change, readChange, type TargetState } from '../config/change';
import { disruptionOf, readRequest, reboots } from '../config/command';
import { Configurator } from '../config/configurator';
import { PATIENCE, type Patience } from '../config/patience';
import type { Outcome, Settings } from '../config/settings';
import type { Notice } from '../config/visit';
import { AdarError, cancelled } from '../errors';
import { readFields } from '../input/fields';
import type { Generation, Method } from '../protocol/names';
import type { Network } from '../protocol/network';
import * as reports from '../protocol/reports';
import { isResource, pathOf, type Resource } from '../protocol/resources';
import { decodeStatus, type Status, type WireStatus } from '../protocol/status';
import type { Device } from '../device/device';
import { Connection, type ConnectionPool, type Member } from './connection';
import { SafeEmitter } from './emitter';
import { type Deliver, deliverSight, DEMAND_OF, memberFor, type SensorEvents } from './events';
import type { Frame } from './frame';
import { FrameQueue } from './frame-queue';
import { type Health, healthOf } from './health';
import type { Lease } from './lease';
import type { Link, LinkState } from './link';
import { SENSOR_FIELDS, type SensorOptions, type SensorSettings } from '../device/options';
import { type Sight, STOPPED } from './sight';

export interface CallOptions {
  /** Cancels the operation. A write that is half done is undone first. */
  signal?: AbortSignal;
  /** Hears what a change has to say about the sensor's state, for a log. */
  notice?: Notice;
}

const FRAME_WITHIN_MS = 3000;

/** One ADAR. It is silent until it is asked for something or listened to, and reconnects by itself. */
export class Sensor extends SafeEmitter<SensorEvents> {
  readonly settings: SensorSettings;
  /** The name, or else the host. */
  readonly label: string;
  /** @internal */
  readonly link: Link;
  private readonly connection: Connection;
  private readonly member: Member;
  private readonly device: Device;
  private readonly configurator: Configurator;
  private reached: { state: LinkState; endpoints: string[] } | undefined;
  private closed = false;
  private closing: Promise<void> | undefined;

  constructor(options: SensorOptions);
  /** @internal Sensors of one pool share a connection where they can. */
  constructor(options: SensorOptions, patience?: Patience, pool?: ConnectionPool);
  constructor(options: SensorOptions, patience = PATIENCE, pool?: ConnectionPool) {
    super();
    const { host, ...values } = readFields(SENSOR_FIELDS, options ?? {});
    this.settings = { ...values, host: host.host, port: host.port ?? values.port };
    this.label = values.name || host.host;
    this.connection = pool?.connectionFor(this.settings) ?? new Connection(this.settings);
    ({ device: this.device, link: this.link } = this.connection);
    this.configurator = new Configurator(this.device, options.password, patience);
    const deliver: Deliver = (name, ...args) => void (this.closed || this.deliver(name, ...args));
    this.member = memberFor(
      deliver,
      (error) => this.labelled(error),
      (name) => this.listenerCount(name) > 0,
    );
    this.connection.join(this.member);
    this.followListeners();
  }

  /** The generation and the device that answered last; null before any did. */
  get protocol(): Generation | null {
    return this.device.identity?.peer.generation ?? null;
  }

  get info(): reports.DeviceInfo | null {
    return this.device.identity ? { ...this.device.identity.info } : null;
  }

  /** @internal Without the copy that `info` makes. */
  get serialNumber(): number | null {
    return this.device.identity?.info.serialNumber ?? null;
  }

  /** What keeps frames from a sensor that answers, as the `problem` event last said. */
  get problem(): AdarError | null {
    const { problem } = this.link;
    return problem && !this.closed ? this.labelled(problem) : null;
  }

  /** @internal The status that a poll has brought, while there is no frame to tell it. */
  get polledStatus(): WireStatus | null {
    return this.closed || this.sight().latest ? null : this.link.currentStatus;
  }

  /** @internal The configured host and the address that it resolved to, each with the port. */
  get endpoints(): readonly string[] {
    const { host, port } = this.settings;
    const { state } = this.link;
    // Kept, since each sensor that connects is compared with all the others.
    if (this.reached?.state !== state) {
      const hosts = state.kind === 'up' ? [host, state.identity.peer.endpoint.address] : [host];
      this.reached = { state, endpoints: hosts.map((each) => `${each}:${port}`) };
    }
    return this.reached.endpoints;
  }

  /** A fresh frame, or the reason why there is none. Frames flow only for a `sight` or `frame` listener. */
  sight(now = performance.now()): Sight {
    return this.closed ? STOPPED : this.link.eye.at(now);
  }

  /** @internal The same reason and status as `sight()`, but the frame may be an earlier one. */
  gist(now: number): Sight {
    return this.closed ? STOPPED : this.link.eye.gist(now);
  }

  /** @internal For what `gist()` last gave, if that had a fresh frame. */
  get lease(): Lease | null {
    return this.link.eye.lease;
  }

  /** The link as it is now. This sends nothing, and needs a `frame` or `status` listener to be of use. */
  get health(): Health {
    return healthOf(this.connection, this.sight());
  }

  getDeviceInfo(options?: CallOptions): Promise<reports.DeviceInfo> {
    return this.run(
      async (signal) => ({ ...(await this.device.identify(this.device.timing(signal))).info }),
      options,
    );
  }

  getStatus(options?: CallOptions): Promise<Status> {
    return this.read('status', decodeStatus, options);
  }

  getErrors(options?: CallOptions): Promise<reports.DeviceErrors> {
    return this.read('errors', reports.decodeErrors, options);
  }

  /** v0 only. */
  getStatistics(options?: CallOptions): Promise<reports.Statistics> {
    return this.read('statistics', reports.decodeStatistics, options);
  }

  getTransmissionCode(options?: CallOptions): Promise<number> {
    return this.read('transmission_code', reports.decodeTransmissionCode, options);
  }

  getSettings(options?: CallOptions): Promise<Settings> {
    return this.run((signal) => this.configurator.read(signal), options);
  }

  /** The next fresh frame. */
  async getFrame({
    signal,
    timeoutMs = FRAME_WITHIN_MS,
  }: CallOptions & { timeoutMs?: number } = {}): Promise<Frame> {
    const frames = this.frames({ signal });
    let failure = cancelled();
    const timer = setTimeout(() => {
      const { message } = this.health;
      failure =
        this.link.problem ?? new AdarError('TIMEOUT', `no fresh frame within ${timeoutMs} ms. ${message}`);
      void frames.return();
    }, timeoutMs);
    try {
      for await (const frame of frames) if (frame.fresh) return frame;
      throw this.labelled(failure);
    } finally {
      clearTimeout(timer);
    }
  }

  /** Frames for `for await`. The loop outlasts outages, and ends when the sensor closes or the signal fires. */
  frames({ signal }: CallOptions = {}): FrameQueue {
    const end = (): void => void queue.return();
    const queue: FrameQueue = new FrameQueue(() => {
      this.off('frame', queue.push).off('close', end);
      signal?.removeEventListener('abort', end);
    });
    this.on('frame', queue.push).on('close', end);
    signal?.addEventListener('abort', end);
    if (this.closing || signal?.aborted) end();
    return queue;
  }

  /** Writes the settings that differ, with the login and the state changes that they need, and reads back. */
  async configure(change: Change, options?: CallOptions): Promise<Outcome> {
    const checked = readChange(change);
    this.configurator.precheck(checked);
    return this.run((signal) => this.configurator.set(checked, signal, options?.notice), options);
  }

  setTransmissionCode(transmissionCode: number, options?: CallOptions): Promise<Outcome> {
    return this.configure({ transmissionCode: transmissionCode ?? null }, options);
  }

  setState(state: TargetState, options?: CallOptions): Promise<Outcome> {
    return this.configure({ state: state ?? null }, options);
  }

  setNetwork(network: Partial<Network>, options?: CallOptions): Promise<Outcome> {
    return this.configure({ network: network ?? null }, options);
  }

  reboot(options?: CallOptions): Promise<Outcome> {
    return this.run((signal) => this.configurator.reboot(signal, options?.notice), options);
  }

  factoryReset(options?: CallOptions): Promise<Outcome> {
    return this.run((signal) => this.configurator.factoryReset(signal, options?.notice), options);
  }

  /** Drops every observer, other programs' too. */
  clearObservers(options?: CallOptions): Promise<Outcome> {
    return this.run((signal) => this.configurator.send('observers', 'DELETE', signal), options);
  }

  /** Ends the sensor's session, whoever opened it. */
  logout(options?: CallOptions): Promise<Outcome> {
    return this.run((signal) => this.configurator.send('logout', 'PUT', signal), options);
  }

  /** One request, with the CRC added and checked but no login. Any response code is a result. */
  async request(
    method: Method,
    path: string,
    data?: Uint8Array,
    options?: CallOptions,
  ): Promise<{ code: string; data: Buffer }> {
    const request = readRequest({ method, path, data });
    return this.run(async (signal) => {
      const timing = this.device.timing(signal);
      const { peer } =
        await this.device[disruptionOf({ action: 'request', request }) ? 'identifyOwn' : 'identify'](timing);
      const full = isResource(request.path) ? pathOf(request.path, peer.generation) : request.path;
      // Sent once: after its reboot the sensor would take a retransmission for a new write.
      if (reboots(request)) timing.waitsMs = [timing.waitsMs.reduce((sum, wait) => sum + wait)];
      const reply = await peer.exchange(
        full,
        { ...request, data: request.data && Buffer.from(request.data) },
        timing,
      );
      return { code: reply.code, data: reply.data };
    }, options);
  }

  /** Gives the slot back unless it is shared, cancels what is waiting and lets a half-done write be undone. */
  close(): Promise<void> {
    if (!this.closing) {
      this.closed = true;
      this.closing = this.connection.leave(this.member);
      deliverSight((name, ...args) => this.deliver(name, ...args), STOPPED);
      this.deliver('close');
    }
    return this.closing;
  }

  /** Without a name it would also remove the two listeners by which a sensor knows that it is listened to. */
  override removeAllListeners(name?: unknown): this {
    const own: unknown[] = ['newListener', 'removeListener'];
    const names = name === undefined ? this.eventNames().filter((each) => !own.includes(each)) : [name];
    for (const each of names) super.removeAllListeners(each);
    return this;
  }

  private read<T>(resource: Resource, decode: (bytes: Buffer) => T, options?: CallOptions): Promise<T> {
    return this.run(async (signal) => {
      const timing = this.device.timing(signal);
      const { state, status } = this.link;
      const { peer } = state.kind === 'up' && status ? state.identity : await this.device.identify(timing);
      return decode(await peer.get(resource, timing));
    }, options);
  }

  private run<T>(operation: (signal: AbortSignal) => Promise<T>, options?: CallOptions): Promise<T> {
    const signal = this.closed ? AbortSignal.abort() : options?.signal;
    return this.connection.operations.run(this.member, operation, signal).catch((error: unknown) => {
      throw error instanceof AdarError ? this.labelled(error) : error;
    });
  }

  private labelled({ code, message, responseCode }: AdarError): AdarError {
    return new AdarError(code, `${this.label}: ${message}`, responseCode);
  }

  /** In a microtask, when the listener has been added and a swap of listeners is complete. */
  private followListeners(): void {
    const follow = (name: string): void => {
      if (!Object.hasOwn(DEMAND_OF, name)) return;
      queueMicrotask(() => {
        if (this.closing) return;
        const heard = Object.entries(DEMAND_OF).find(([event]) => this.listenerCount(event) > 0);
        this.connection.demand(this.member, heard?.[1] ?? 'nothing');
      });
    };
    (this as EventEmitter).on('newListener', follow).on('removeListener', follow);
  }
}
