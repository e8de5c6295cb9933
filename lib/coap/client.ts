import { randomBytes } from 'node:crypto';
import { CoapError, Exchange, type Request, type Response } from './exchange';
import { randomIds } from './message-ids';
import { type Endpoint, parsePacket, sameEndpoint } from './packet';
import { bearsToken, receiptFor } from './receipt';
import { UdpSocket } from './socket';

const REMEMBERED_SERVERS = 8;

/** RFC 7252's back-off: the wait doubles after each transmission. */
export function backOff(ackTimeoutMs: number, maxRetransmit: number): number[] {
  return Array.from({ length: maxRetransmit + 1 }, (_, attempt) => ackTimeoutMs * 2 ** attempt);
}

/** Confirmable requests from one socket, which opens with the first of them. */
export class CoapClient {
  private readonly exchanges = new Set<Exchange>();
  private readonly ids = randomIds();
  private readonly tokenPrefix = randomBytes(4);
  /** Those that were asked. Nobody else gets a reply. */
  private readonly servers: Endpoint[] = [];
  private opening: Promise<UdpSocket> | undefined;
  private socket: UdpSocket | undefined;
  private closed = false;

  async request(request: Request): Promise<Response> {
    const socket = this.closed ? undefined : await this.open();
    if (!socket || this.closed || request.signal?.aborted) throw new CoapError('cancelled', 'cancelled');
    if (!this.knows(request.to) && this.servers.push(request.to) > REMEMBERED_SERVERS) this.servers.shift();
    const exchange = new Exchange(
      socket,
      request,
      Buffer.concat([this.tokenPrefix, randomBytes(4)]),
      this.ids,
    );
    this.exchanges.add(exchange);
    try {
      return await exchange.response;
    } finally {
      this.exchanges.delete(exchange);
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    for (const exchange of this.exchanges) exchange.cancel();
    const socket = await this.opening?.catch(() => undefined);
    await socket?.close();
  }

  private open(): Promise<UdpSocket> {
    this.opening ??= UdpSocket.open({ address: '0.0.0.0', port: 0 }, this).then(
      // A request's timer keeps the process alive. An idle client does not.
      (socket) => (this.socket = socket.unref()),
      (error: Error) => {
        this.opening = undefined;
        throw new CoapError('network', error.message);
      },
    );
    return this.opening;
  }

  private knows(endpoint: Endpoint): boolean {
    return this.servers.some((server) => sameEndpoint(server, endpoint));
  }

  /** For its socket. */
  receive(datagram: Buffer, from: Endpoint): void {
    const packet = parsePacket(datagram);
    const receipt = receiptFor(datagram, packet, packet !== null && bearsToken(packet, this.tokenPrefix));
    if (receipt && this.knows(from)) this.socket?.send(receipt, from);
    if (!packet) return;
    for (const exchange of this.exchanges)
      if (sameEndpoint(from, exchange.request.to) && exchange.owns(packet)) return exchange.receive(packet);
  }
}
