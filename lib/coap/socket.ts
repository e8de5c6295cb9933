import { createSocket, type RemoteInfo, type Socket } from 'node:dgram';
import { EventEmitter } from 'node:events';
import type { Endpoint } from './packet';

/** Room for the frames that arrive while the event loop is busy. The system may grant less. */
const RECEIVE_BUFFER_BYTES = 2 * 1024 * 1024;

export interface Receiver {
  receive(datagram: Buffer, from: RemoteInfo): void;
}

/**
 * Stands in for a socket's `emit`, and hands a datagram straight to the receiver. With hundreds of sockets,
 * fetching each one's listeners from memory costs more than checking a frame.
 */
function emit(
  this: Socket & { receiver: Receiver },
  event: string,
  first: unknown,
  second: unknown,
): boolean {
  if (event !== 'message') return EventEmitter.prototype.emit.call(this, event, first, second);
  this.receiver.receive(first as Buffer, second as RemoteInfo);
  return true;
}

/** A bound UDP socket on which nothing throws, before or after it is closed. */
export class UdpSocket {
  private closed = false;

  private constructor(private readonly socket: Socket) {}

  static open(local: Endpoint, receiver: Receiver): Promise<UdpSocket> {
    // Addresses arrive resolved, and the default lookup would hold every send for a tick.
    const socket = createSocket({
      type: 'udp4',
      lookup: (address, _options, done) => done(null, address, 4),
    });
    Object.assign(socket, { emit, receiver });
    return new Promise((resolve, reject) => {
      const refuse = (error: Error): void => {
        socket.close();
        reject(error);
      };
      socket.once('error', refuse);
      socket.bind({ ...local, exclusive: true }, () => {
        // Later errors are ICMP reports on Windows. Silence tells the same, on every system.
        socket.off('error', refuse).on('error', () => undefined);
        try {
          socket.setRecvBufferSize(RECEIVE_BUFFER_BYTES);
        } catch {
          // The default size works, with less room for a backlog.
        }
        resolve(new UdpSocket(socket));
      });
    });
  }

  get port(): number {
    return this.socket.address().port;
  }

  get receiveBufferBytes(): number {
    return this.socket.getRecvBufferSize();
  }

  send(datagram: Buffer, to: Endpoint, done?: (error: Error | null) => void): void {
    // Port 0 is a legal source and makes send() throw.
    if (!this.closed && to.port > 0) this.socket.send(datagram, to.port, to.address, done);
  }

  unref(): this {
    this.socket.unref();
    return this;
  }

  close(): Promise<void> {
    if (this.closed) return Promise.resolve();
    this.closed = true;
    return new Promise((resolve) => this.socket.close(resolve));
  }
}
