import { crc32 } from 'node:zlib';
import { blockOf, blockOption } from '../coap/blocks';
import * as coap from '../coap/packet';
import type { Endpoint, Packet, ParsedPacket } from '../coap/packet';
import { UdpSocket } from '../coap/socket';
import { u32 } from '../protocol/bytes';
import { METHODS } from '../protocol/names';
import { CODES } from '../protocol/resources';
import type { Machine } from './machine';
import { keyOf, type Observer, Observers } from './observers';
import { Outbox } from './outbox';
import { Replies } from './replies';
import { type Answer, answer, sealFor } from './resources';

const REMEMBERED = 256;

export interface ServerEvents {
  /** A write has asked for a reboot. */
  reboot(): void;
  observed(): void;
  /** The frame for a registration's reply, if there is one to give. */
  currentFrame(): Buffer | null;
}

function remember<T>(cache: Map<string, T>, key: string, value: T): void {
  cache.delete(key);
  cache.set(key, value);
  const [oldest] = cache.keys();
  if (cache.size > REMEMBERED) cache.delete(oldest);
}

/** The simulator's CoAP side: duplicates, blocks and notifications. node-coap's server cannot send a large datagram. */
export class Server {
  /** While false, the device is as if its cable were out. */
  online = true;
  readonly observers: Observers;
  private socket: UdpSocket | undefined;
  private lastMessageId = Math.floor(Math.random() * 0x10000);
  private readonly replies: Replies;
  private readonly outbox: Outbox;
  /** The separate responses that are still to come, by client and token. */
  private readonly promised = new Map<string, NodeJS.Timeout>();
  /** The body that each client is fetching in blocks. */
  private readonly bodies = new Map<string, Buffer>();

  constructor(
    private readonly machine: Machine,
    private readonly events: ServerEvents,
  ) {
    this.observers = new Observers(machine.settings);
    this.replies = new Replies(machine.settings.duplicateCache);
    this.outbox = new Outbox(machine.settings.oneConfirmable, {
      send: (datagram, to) => this.send(datagram, to),
      unanswered: (to) => this.observers.remove(to),
    });
  }

  /** Returns the port. */
  async listen(): Promise<number> {
    const { bind, port } = this.machine.settings;
    this.socket = await UdpSocket.open({ address: bind, port }, this);
    return this.socket.port;
  }

  async close(): Promise<void> {
    this.dropUnsent();
    await this.socket?.close();
  }

  /** What a reboot does to it. */
  forget(): void {
    this.observers.clear();
    this.replies.clear();
    this.bodies.clear();
    this.dropUnsent();
  }

  notify(frame: Buffer): void {
    for (const observer of this.observers.live()) {
      const messageId = this.nextMessageId();
      const confirmable = this.observers.needsConfirming(observer);
      const content = this.notification(observer, messageId, frame);
      const datagram = coap.encodePacket({ ...content, confirmable, messageId, token: observer.token });
      if (confirmable) this.outbox.notify(datagram, observer);
      else this.send(datagram, observer);
    }
  }

  private nextMessageId(): number {
    return (this.lastMessageId = (this.lastMessageId + 1) & 0xffff);
  }

  private dropUnsent(): void {
    this.outbox.clear();
    for (const timer of this.promised.values()) clearTimeout(timer);
    this.promised.clear();
  }

  private send(datagram: Buffer, to: Endpoint): void {
    if (this.online) this.socket?.send(datagram, to);
  }

  /** For its socket. */
  receive(datagram: Buffer, from: Endpoint): void {
    const packet = this.online && coap.parsePacket(datagram);
    if (!packet) return;
    if (packet.ack || packet.reset) {
      this.outbox.settle(from, packet.messageId);
      return this.observers.replied(from, packet.messageId, packet.reset);
    }
    if (packet.code === coap.EMPTY || !packet.code.startsWith('0'))
      return this.send(coap.reset(packet.messageId), from);
    const repeated = this.replies.find(from, packet, performance.now());
    if (repeated) return this.send(repeated, from);
    if (packet.confirmable && this.machine.settings.separateResponseMs > 0) this.promise(packet, from);
    else this.serve(packet, from, false);
  }

  /** A request replaces an unfinished one with the same token. */
  private promise(packet: ParsedPacket, from: Endpoint): void {
    const acknowledgement = coap.acknowledgement(packet.messageId);
    this.replies.add(from, packet, acknowledgement, performance.now());
    this.send(acknowledgement, from);
    const key = `${keyOf(from)} ${packet.token.toString('hex')}`;
    clearTimeout(this.promised.get(key));
    const serve = (): void => {
      this.promised.delete(key);
      this.serve(packet, from, true);
    };
    this.promised.set(key, setTimeout(serve, this.machine.settings.separateResponseMs));
  }

  private serve(packet: ParsedPacket, from: Endpoint, separate: boolean): void {
    const ack = packet.confirmable && !separate;
    const messageId = ack ? packet.messageId : this.nextMessageId();
    const { effect, ...content } = this.respond(packet, from, messageId);
    const reply = coap.encodePacket({
      ...content,
      ack,
      confirmable: separate,
      messageId,
      token: packet.token,
    });
    if (!separate) this.replies.add(from, packet, reply, performance.now());
    if (effect !== 'reboot' || this.machine.settings.ackBeforeReboot) {
      if (separate) this.outbox.respond(reply, from);
      else this.send(reply, from);
    }
    if (effect === 'reboot') this.events.reboot();
    if (effect === 'drop-observers') this.observers.clear();
    if (effect === 'observe') this.events.observed();
  }

  private respond(packet: ParsedPacket, from: Endpoint, messageId: number): Packet & Pick<Answer, 'effect'> {
    const path = coap.textOptions(packet, 'Uri-Path').join('/');
    const method = METHODS[Number(packet.code.slice(2)) - 1];
    const block = blockOf(packet);
    if (block === null) return { code: CODES.badRequest };
    if (block && block.index > 0) {
      const body = this.bodies.get(`${keyOf(from)} ${path}`);
      const known = body && block.index * block.size < body.length;
      return known
        ? { code: CODES.content, ...this.slice(body, block.index, block.size) }
        : { code: CODES.incomplete };
    }
    const queries = coap.textOptions(packet, 'Uri-Query');
    const { code, payload, effect } = answer(this.machine, {
      method,
      path,
      queries,
      payload: packet.payload,
    });
    if (effect !== 'observe')
      return { code, effect, ...(payload && this.firstBlock(from, path, payload, block?.size)) };

    const observe = coap.optionOf(packet, 'Observe');
    if (!observe || coap.uintOf(observe) !== 0) {
      this.observers.remove(from);
      return { code };
    }
    const observer = this.observers.add(from, Buffer.from(packet.token), path);
    if (!observer) return { code: CODES.slotsTaken };
    const frame = this.machine.settings.frameInReply ? this.events.currentFrame() : null;
    return { ...this.notification(observer, messageId, frame ?? coap.NO_BYTES), effect };
  }

  private notification(observer: Observer, messageId: number, frame: Buffer): Packet {
    const { options = [], payload } = this.firstBlock(observer, observer.path, sealFor(observer.path, frame));
    const observe = coap.uintOption('Observe', this.observers.number(observer, messageId));
    return { code: CODES.content, options: [observe, ...options], payload };
  }

  private firstBlock(to: Endpoint, path: string, body: Buffer, askedSize = Infinity): Packet {
    const size = Math.min(askedSize, this.machine.settings.blockSize || Infinity);
    if (body.length <= size) return { payload: body };
    remember(this.bodies, `${keyOf(to)} ${path}`, body);
    return this.slice(body, 0, size);
  }

  private slice(body: Buffer, index: number, size: number): Packet {
    const end = (index + 1) * size;
    // Without the last bytes, because the CRC of data and its own CRC is the same for all data.
    const etag = { name: 'ETag', value: u32(crc32(body.subarray(0, -4))) };
    return {
      options: [etag, blockOption({ index, more: end < body.length, size })],
      payload: body.subarray(end - size, end),
    };
  }
}
