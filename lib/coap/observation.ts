import { BlockFetch } from './block-fetch';
import { type Block, blockOf, blockOption } from './blocks';
import { SEPARATE_MS } from './exchange';
import { Goodbye } from './goodbye';
import { idsOfPort, randomIds } from './message-ids';
import {
  acknowledgement,
  addressNumber,
  EMPTY,
  encodePacket,
  type Endpoint,
  isSuccess,
  optionOf,
  type Packet,
  type ParsedPacket,
  parsePacket,
  pathOptions,
  plainPayloadAt,
  sameEndpoint,
  uintOf,
  uintOption,
} from './packet';
import { Questions } from './questions';
import { bearsToken, receiptFor } from './receipt';
import { UdpSocket } from './socket';

export interface Target extends Endpoint {
  path: string;
}

/** How a notification travelled. */
export interface Delivery {
  confirmable: boolean;
  blockwise: boolean;
  /** It was the registration's own reply. */
  piggybacked: boolean;
  sequence: number | null;
}

export interface Shortcut {
  /** The body fills the datagram from `start`, and the rest may be overwritten. After a "no" it comes as `body`. */
  take(datagram: Buffer, start: number): boolean;
}

export interface ObservationEvents {
  body(body: Buffer): void;
  /** A registration or a probe sent at this monotonic time was answered, so all that was queued before it has been read. */
  answered(sentAt: number): void;
  /** An error code, or "RST". The server no longer notifies us. */
  refused(code: string): void;
  /** A success has followed a refusal. */
  accepted(): void;
  /** A datagram from the server that is not CoAP, or a block-wise body that could not be completed. */
  damaged(): void;
  /** The next notification came before this one's other blocks. */
  overtaken?(firstBlock: Buffer): void;
  /** This notification's other blocks are not asked for, because message IDs would run out. */
  skipped?(firstBlock: Buffer): void;
  delivery?(delivery: Delivery): void;
}

const NON = 0x10;
const REGISTER = 0;
const DEREGISTER = 1;

/**
 * One observed resource (RFC 7641) on a socket of its own. It does not order notifications, since servers
 * count Observe numbers as they like, and it leaves it to its owner when to register again.
 */
export class Observation {
  // These come first, so that they lie together in memory: they are all that the usual notification needs.
  private targetPort = -1;
  private targetAddress = 0;
  /** The token as a number, while notifications may take the short way past the codec. */
  private plainToken: number | null = null;
  private refused = false;
  private readonly questions = new Questions();
  private ids = randomIds();
  private tokens = Math.floor(Math.random() * 0x1000000);
  private socket: UdpSocket | undefined;
  private target: Target | undefined;
  /** Where the target was before it moved. It may not have heard the deregistration. */
  private former: Endpoint | undefined;
  private fetch: BlockFetch | undefined;
  /** The notification that was last fetched, to know a copy of it. */
  private fetchedLast: ParsedPacket | undefined;
  /** An empty ACK has promised the response to a registration. Another one would make the server start over. */
  private promisedUntil = 0;
  private goodbye: Goodbye | undefined;

  constructor(
    private readonly token: Buffer,
    private readonly events: ObservationEvents,
    /** Is offered each usual notification first. It must decline the one that follows `answered`. */
    private readonly shortcut?: Shortcut,
  ) {
    this.plainToken = token.length === 4 && !events.delivery ? token.readInt32BE() : null;
  }

  /** Binds the first of these ports that is free. */
  async open(ports: readonly number[]): Promise<void> {
    for (const port of ports) {
      try {
        this.socket = await UdpSocket.open({ address: '0.0.0.0', port }, this);
        if (port !== 0) this.ids = idsOfPort(port);
        return;
      } catch (error) {
        if (port === ports[ports.length - 1]) throw error;
      }
    }
  }

  get receiveBufferBytes(): number | undefined {
    return this.socket?.receiveBufferBytes;
  }

  /** Sends one registration. The same port and token replace an earlier one at the server. */
  register(target: Target): void {
    if (this.target && !sameEndpoint(this.target, target)) {
      this.send(this.get([uintOption('Observe', DEREGISTER)], this.token));
      this.former = this.target;
    } else if (target.path === this.target?.path && performance.now() < this.promisedUntil) return;
    this.target = target;
    this.targetPort = target.port;
    this.targetAddress = addressNumber(target.address);
    this.promisedUntil = 0;
    this.ask(this.get([uintOption('Observe', REGISTER)], this.token), this.token);
  }

  /** The server has fallen silent, so what it promised may never come. */
  doubt(): void {
    this.promisedUntil = 0;
  }

  /** Asks for another resource, for the sake of the answer: it comes the same way as the notifications. */
  probe(path: string): void {
    const token = this.newToken();
    this.ask(this.get([], token, path), token);
  }

  /** Deregisters even if no registration was answered, because the answer may be what got lost. */
  async close(): Promise<void> {
    this.endFetch();
    this.plainToken = null;
    const request = this.get([uintOption('Observe', DEREGISTER)], this.token);
    if (request) {
      this.goodbye = new Goodbye(request.readUInt16BE(2), this.token, () => this.send(request));
      await this.goodbye.done;
    }
    await this.socket?.close();
  }

  private newToken(): Buffer {
    const count = this.tokens++;
    return Buffer.concat([this.token, Buffer.of(count >> 16, count >> 8, count)]);
  }

  private get(
    options: NonNullable<Packet['options']>,
    token: Buffer,
    path = this.target?.path,
  ): Buffer | null {
    const now = performance.now();
    if (path === undefined || this.ids.waitMs(now) > 0) return null;
    const all = [...options, ...pathOptions(path)];
    return encodePacket({
      code: 'GET',
      confirmable: true,
      messageId: this.ids.take(now),
      token,
      options: all,
    });
  }

  private send(datagram: Buffer | null, to: Endpoint | undefined = this.target): void {
    if (datagram && to) this.socket?.send(datagram, to);
  }

  private ask(request: Buffer | null, token: Buffer): void {
    if (!request) return;
    const messageId = request.readUInt16BE(2);
    this.questions.add({ messageId, token, sentAt: performance.now(), registers: token === this.token });
    this.send(request);
  }

  /** For its socket. */
  receive(datagram: Buffer, from: Endpoint): void {
    if (from.port !== this.targetPort || addressNumber(from.address) !== this.targetAddress) {
      if (this.former && sameEndpoint(from, this.former))
        this.send(receiptFor(datagram, parsePacket(datagram), false), from);
      return;
    }
    const payloadAt =
      this.plainToken === null || this.refused ? 0 : plainPayloadAt(datagram, this.plainToken);
    if (payloadAt === 0) return this.receiveOther(datagram);
    if ((datagram[0] & NON) === 0) this.send(acknowledgement(datagram.readUInt16BE(2)));
    if (this.shortcut?.take(datagram, payloadAt)) return;
    this.promisedUntil = 0;
    this.events.body(datagram.subarray(payloadAt));
  }

  private receiveOther(datagram: Buffer): void {
    const packet = parsePacket(datagram);
    const ours = packet !== null && bearsToken(packet, this.token);
    this.send(receiptFor(datagram, packet, ours));
    if (!packet) return this.goodbye ? undefined : this.events.damaged();
    if (!ours && packet.code !== EMPTY) return;
    if (this.goodbye) return this.goodbye.receive(packet);
    this.noteAnswer(packet);
    if (!ours) return packet.ack ? this.fetch?.acknowledged(packet.messageId) : undefined;
    if (packet.token.equals(this.token)) this.notified(packet);
    else if (this.fetch?.token.equals(packet.token)) this.fetched(packet);
  }

  private noteAnswer(packet: ParsedPacket): void {
    const question = this.questions.answeredBy(packet);
    if (!question) return;
    if (question.registers && packet.reset) return this.refuse('RST');
    if (question.registers && packet.code === EMPTY) this.promisedUntil = performance.now() + SEPARATE_MS;
    this.events.answered(question.sentAt);
  }

  private refuse(code: string): void {
    this.refused = true;
    this.events.refused(code);
  }

  private notified(packet: ParsedPacket): void {
    this.promisedUntil = 0;
    if (!isSuccess(packet.code)) return this.refuse(packet.code);
    if (this.refused) {
      this.refused = false;
      this.events.accepted();
    }
    if (packet.payload.length === 0) return;
    const block = blockOf(packet);
    if (block === null) return this.events.damaged();
    if (block && block.index > 0) {
      if (this.fetch?.continuedBy(packet)) this.fetch.add(packet, block);
      return;
    }
    if (this.events.delivery) {
      const sequence = optionOf(packet, 'Observe');
      this.events.delivery({
        confirmable: packet.confirmable,
        blockwise: block?.more ?? false,
        piggybacked: packet.ack,
        sequence: sequence ? uintOf(sequence) : null,
      });
    }
    if (block?.more) this.startFetch(packet, block);
    else this.events.body(packet.payload);
  }

  private startFetch(packet: ParsedPacket, block: Block): void {
    const last = this.fetchedLast;
    if (last?.payload.equals(packet.payload) && (this.fetch || last.messageId === packet.messageId)) return;
    if (this.fetch) this.events.overtaken?.(this.fetch.firstBlock);
    this.endFetch();
    if (!this.ids.affordsBody(performance.now())) return this.events.skipped?.(packet.payload);
    this.fetchedLast = packet;
    this.fetch = new BlockFetch(packet, this.newToken(), {
      request: (next, token) =>
        this.ids.affordsBlock(performance.now()) ? this.get([blockOption(next)], token) : null,
      send: (request) => this.send(request),
      done: (body) => {
        this.endFetch();
        if (body) this.events.body(body);
        else this.events.damaged();
      },
    });
    this.fetch.add(packet, block);
  }

  private fetched(packet: ParsedPacket): void {
    const block = isSuccess(packet.code) && blockOf(packet);
    if (block) this.fetch?.add(packet, block);
    else this.endFetch();
  }

  private endFetch(): void {
    this.fetch?.stop();
    this.fetch = undefined;
  }
}
