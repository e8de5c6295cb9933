import { type Delivery, Observation, type ObservationEvents, type Target } from '../coap/observation';
import { sameEndpoint } from '../coap/packet';
import { AdarError, messageOf } from '../errors';
import { PathCrc } from '../protocol/crc';
import { countPoints, decodeHeader, peekHeader, timestampOf } from '../protocol/frame';
import { CODES, describeCode, pathOf } from '../protocol/resources';
import { FrameClock } from './clock';
import { type Arrival, faultOf, Frame } from './frame';
import type { FrameMeter } from './meter';
import type { SensorSettings } from '../device/options';
import type { Peer } from '../device/peer';
import { Repeats } from './repeats';
import type { Eye } from './sight';
import { slotOf } from './slot';
import { Wakeup } from './wakeup';

/** With the link's four probes a second, this keeps a silent sensor under eight datagrams a second. */
const REGISTER_INTERVAL_MS = 300;
const PROBE_INTERVAL_MS = 200;
/** A NAT that forgets our port during an outage gives us another, and the sensor keeps a slot for each. */
const KEEP_ALIVE_MS = 5000;
/** A long `staleMs` must not slow the recovery. */
const MAX_SILENCE_MS = 750;
const FIRST_FRAME_REGISTRATIONS = 4;
const FRAME_CRC = new PathCrc(pathOf('pointcloud', 'v1'));

/** Why block-wise frames stay incomplete. */
const INCOMPLETE = {
  overtaken: 'frames come in blocks faster than they can be fetched. Use a quicker link.',
  skipped:
    'frames come in so many blocks that too few can be fetched: CoAP allows about 250 requests a second. Raise staleMs.',
};

export interface StreamEvents {
  /** Asked before each frame, with the clock's verdict. After a "no" the frame is not fresh. */
  vouch(fresh: boolean): boolean;
  frame(frame: Frame): void;
  /** The zones that a frame called occupied, though it could not be completed or checked. */
  glimpse(zoneBits: number): void;
  /** The last frame has expired and none has followed. */
  expired(): void;
  /** Frames are overdue. */
  stalled(): void;
  /** What keeps frames from arriving has changed. */
  problem(): void;
  delivery?(delivery: Delivery): void;
}

/** Holds one observer slot, and turns its notifications into checked, ordered frames. */
export class FrameStream {
  problem: AdarError | null = null;
  private readonly observation: Observation;
  private readonly ports: number[];
  private clock: FrameClock;
  private socket: 'closed' | 'opening' | 'open' = 'closed';
  private opening: Promise<void> | undefined;
  private target: Target | undefined;
  private readonly repeats = new Repeats(this.book.bind(this));
  private answering = false;
  private registeredAt = -Infinity;
  /** When the last frame came that was not a copy, fresh or not. */
  private notifiedAt = -Infinity;
  private probedAt = -Infinity;
  private probePath = '';
  private registrations = 0;
  private overdueAt = -Infinity;
  private expiresAt = Infinity;
  private readonly wakeup = new Wakeup(() => this.tick());
  private closed = false;

  /** `predecessor` is the closing of an earlier stream, which holds the port until then. */
  constructor(
    private readonly settings: SensorSettings,
    private readonly meter: FrameMeter,
    private readonly eye: Eye,
    private readonly events: StreamEvents,
    private readonly predecessor: Promise<void>,
  ) {
    const { ports, token } = slotOf(settings);
    this.ports = ports;
    this.clock = new FrameClock(settings.staleMs, performance.now());
    eye.repeats = this.repeats;
    const heard: ObservationEvents = {
      body: (body) => this.receive(body),
      answered: (sentAt) => {
        this.repeats.close();
        this.clock.roundTrip(sentAt, performance.now());
      },
      refused: (code) => this.refused(code),
      // Any other refusal stands until a frame disproves it, or it would flicker with each registration.
      accepted: () => this.problem?.responseCode === CODES.slotsTaken && this.report(null),
      overtaken: (firstBlock) => this.glimpse(firstBlock, 'overtaken'),
      skipped: (firstBlock) => this.glimpse(firstBlock, 'skipped'),
      damaged: () => this.damaged('a datagram was damaged or incomplete'),
      delivery: events.delivery?.bind(events),
    };
    this.observation = new Observation(token, heard, this.repeats);
    // Bound at once, in the order of the flows, so that two sensors that want one port share it out alike each time.
    this.tick();
  }

  get receiveBufferBytes(): number | undefined {
    return this.observation.receiveBufferBytes;
  }

  get whyLate(): string {
    return this.clock.explain(performance.now());
  }

  flowing(now: number): boolean {
    if (now >= this.overdueAt) this.repeats.book();
    return now < this.overdueAt;
  }

  /** Whether the sensor has had time enough to send its first frame. */
  overdue(): boolean {
    return this.registrations > FIRST_FRAME_REGISTRATIONS;
  }

  /** The sensor answers here, in this generation. */
  aim(peer: Peer): void {
    const { repeats } = this;
    repeats.close();
    const target = { ...peer.endpoint, path: pathOf('pointcloud', peer.generation) };
    const moved = !this.target || !sameEndpoint(this.target, target);
    if (moved) this.clock = new FrameClock(this.settings.staleMs, performance.now());
    if (moved || target.path !== this.target?.path) {
      this.registeredAt = this.notifiedAt = this.overdueAt = -Infinity;
      repeats.crc = peer.generation === 'v1' ? FRAME_CRC : undefined;
      repeats.noPreset &&= repeats.crc !== undefined;
    }
    this.target = target;
    this.probePath = pathOf('status', peer.generation);
    this.answering = true;
    this.tick();
  }

  /** The sensor does not answer requests, so registering is pointless until it does. */
  pause(): void {
    this.answering = false;
    this.observation.doubt();
  }

  async close(): Promise<void> {
    this.closed = true;
    this.repeats.close();
    this.wakeup.cancel();
    await this.opening;
    await this.observation.close();
  }

  private receive(body: Buffer): void {
    if (this.closed) return;
    const { repeats } = this;
    let bytes: Buffer;
    try {
      bytes = repeats.crc?.strip(body) ?? body;
      countPoints(bytes.length);
    } catch (error) {
      return this.damaged(messageOf(error));
    }
    const now = performance.now();
    // After a blocked event loop a datagram can be read before the timer has run.
    this.expire(now);
    const timestampUs = timestampOf(bytes);
    const arrival = this.clock.judge(timestampUs, now);
    if (this.clock.wantsRoundTrip(now)) this.probe(now);
    if (!arrival) return;

    const fresh = arrival.verdict === 'fresh';
    const repeated = repeats.note(bytes) && fresh && this.eye.steady && this.flowing(now);
    this.count(timestampUs, arrival);
    if (!repeated && !this.events.vouch(fresh) && fresh) arrival.verdict = 'first';
    if (arrival.expiresAt < this.wakeup.at) this.schedule(now);
    if (repeated) this.eye.renew(bytes, arrival);
    else this.events.frame(new Frame(bytes, decodeHeader(bytes), arrival, repeats.noPreset));
    if (this.problem) this.report(null);
    this.awaitRepeats();
  }

  private count(timestampUs: number, { at, verdict, expiresAt }: Arrival): void {
    this.notifiedAt = at;
    this.expiresAt = expiresAt;
    if (verdict === 'fresh') this.overdueAt = Math.min(expiresAt, at + MAX_SILENCE_MS);
    this.meter.count(timestampUs, at);
  }

  private awaitRepeats(): void {
    const stride = this.eye.steady && !this.problem && !this.closed && this.clock.stride(this.overdueAt);
    if (stride) this.repeats.open(stride);
  }

  /** The stride has promised the verdict, but only the clock's own counts. */
  private book(timestampUs: number, at: number, bytes: Buffer | null): void {
    const arrival = this.clock.judge(timestampUs, at);
    if (arrival?.verdict !== 'fresh') return;
    this.count(timestampUs, arrival);
    if (bytes) this.eye.renew(bytes, arrival);
  }

  /** A sensor keeps no old frames, so a backlog of block-wise ones is only their first blocks. */
  private glimpse(firstBlock: Buffer, why: keyof typeof INCOMPLETE): void {
    const { timestampUs, status } = peekHeader(firstBlock);
    const now = performance.now();
    this.expire(now);
    if (why === 'skipped') this.meter.skip(timestampUs);
    if (status.zoneBits !== 0 && !faultOf(status) && this.clock.isLater(timestampUs))
      this.events.glimpse(status.zoneBits);
    if (this.flowing(now) || !this.overdue()) return;
    this.report(new AdarError('TIMEOUT', INCOMPLETE[why]));
  }

  private expire(now: number): void {
    this.repeats.close();
    if (now < this.expiresAt) return;
    this.expiresAt = Infinity;
    this.meter.interrupt();
    this.events.expired();
  }

  /** Frames do not touch the timer. It wakes when the last one that it knew of runs out, and looks again. */
  private tick(): void {
    const now = performance.now();
    this.expire(now);
    if (this.closed) return;
    if (this.socket === 'closed') this.opening = this.open();
    if (!this.flowing(now)) {
      if (this.answering) this.register(now);
      else if (this.target && now - this.probedAt > KEEP_ALIVE_MS) this.probe(now);
      this.events.stalled();
    }
    this.schedule(now);
    this.awaitRepeats();
  }

  private schedule(now: number): void {
    if (this.flowing(now)) return this.wakeup.setBy(Math.min(this.overdueAt, this.expiresAt), now);
    const nextRegistration = this.registeredAt + REGISTER_INTERVAL_MS;
    const retryAt = nextRegistration > now ? nextRegistration : now + REGISTER_INTERVAL_MS;
    this.wakeup.set(Math.min(retryAt, this.expiresAt), now);
  }

  private async open(): Promise<void> {
    this.socket = 'opening';
    await this.predecessor;
    try {
      await this.observation.open(this.ports);
      this.socket = 'open';
      this.report(null);
      if (!this.closed) this.tick();
    } catch (error) {
      this.socket = 'closed';
      const text = `cannot use local port ${this.ports[0]} (${messageOf(error)}). Free it, or set another local port.`;
      this.report(new AdarError('REJECTED', text));
    }
  }

  private register(now: number): void {
    if (!this.target || this.socket !== 'open' || now - this.registeredAt < REGISTER_INTERVAL_MS) return;
    this.registeredAt = now;
    this.registrations++;
    // Late frames show that we are registered. A server that starts over each time would never catch up.
    if (now - this.notifiedAt < REGISTER_INTERVAL_MS) return;
    this.probedAt = now;
    this.observation.register(this.target);
  }

  private probe(now: number): void {
    if (now - this.probedAt < PROBE_INTERVAL_MS) return;
    this.probedAt = now;
    this.observation.probe(this.probePath);
  }

  private refused(code: string): void {
    const text =
      code === CODES.slotsTaken
        ? 'both observer slots are taken (4.29). Close another viewer, or turn on "Reclaim observers".'
        : `the sensor refused to send frames (${describeCode(code)}). If it goes on, restart the sensor.`;
    this.report(new AdarError('REJECTED', text, code));
  }

  private damaged(why: string): void {
    this.meter.corrupt++;
    if (this.flowing(performance.now())) return;
    this.report(new AdarError('CORRUPT', `frames arrive damaged: ${why}. Check the cable and the switch.`));
  }

  private report(problem: AdarError | null): void {
    const same = problem?.code === this.problem?.code && problem?.responseCode === this.problem?.responseCode;
    if (this.closed || same) return;
    this.problem = problem;
    this.repeats.close();
    this.events.problem();
  }
}
