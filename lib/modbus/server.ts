import { once } from 'node:events';
import { type AddressInfo, createServer, Socket } from 'node:net';
import { cannotListen } from '../errors';
import { answer, type Memory, requestSize } from './requests';

const MAX_CONNECTIONS = 16;
const IDLE_MS = 60_000;
/** A client gets this many answers in each slice of time, so that a flood of requests delays no alarm. */
const SLICE_REQUESTS = 16;
const SLICE_MS = 10;

/** One client. It holds at most what the socket has read, and no answer. */
class Connection {
  /** When its last whole request came, or else when it connected. */
  silentSince = performance.now();
  hasAsked = false;
  private unread: Buffer = Buffer.alloc(0);
  private slice = { endsAt: 0, requests: 0 };
  private resting: NodeJS.Timeout | undefined;
  /** Whether it has ever asked too fast. */
  private throttled = false;
  private idle: NodeJS.Timeout;

  constructor(
    readonly socket: Socket,
    private readonly memory: Memory,
    idleMs: number,
  ) {
    const checkIdle = (): void => {
      const leftMs = this.silentSince + idleMs - performance.now();
      if (leftMs > 0) this.idle = setTimeout(checkIdle, leftMs);
      else socket.destroy();
    };
    this.idle = setTimeout(checkIdle, idleMs);
    // A stream's way to its listener costs more than an answer. Only a client that must wait needs its buffer.
    socket.push = (bytes: Buffer | null) => {
      if (this.throttled || bytes === null) return Socket.prototype.push.call(socket, bytes);
      this.receive(bytes);
      return true;
    };
    socket
      .on('data', (bytes: Buffer) => this.receive(bytes))
      .on('error', () => undefined)
      .on('close', () => {
        clearTimeout(this.idle);
        clearTimeout(this.resting);
      });
  }

  private receive(bytes: Buffer): void {
    this.unread = this.unread.length > 0 ? Buffer.concat([this.unread, bytes]) : bytes;
    this.serve();
  }

  private serve(): void {
    const { socket } = this;
    // A client that does not read would get old answers later.
    if (!socket.writable || socket.writableLength > 0) return void socket.destroy();
    const now = performance.now();
    if (now >= this.slice.endsAt) this.slice = { endsAt: now + SLICE_MS, requests: 0 };
    const answers: Buffer[] = [];
    let size;
    while ((size = requestSize(this.unread)) && ++this.slice.requests <= SLICE_REQUESTS) {
      answers.push(answer(this.unread.subarray(0, size), this.memory));
      this.unread = this.unread.subarray(size);
    }
    if (answers.length > 0) {
      this.silentSince = now;
      this.hasAsked = true;
      socket.write(answers.length === 1 ? answers[0] : Buffer.concat(answers));
    }
    if (size === null) socket.destroy();
    else if (size > 0) {
      this.throttled = true;
      socket.pause();
      this.resting = setTimeout(() => this.serve(), SLICE_MS);
    } else if (this.throttled) socket.resume();
  }
}

/** A read-only Modbus TCP server. Each answer is worked out when its request is read. */
export class ModbusServer {
  private readonly connections = new Set<Connection>();
  private readonly server = createServer({ noDelay: true }, (socket) => this.welcome(socket));

  constructor(
    private readonly memory: Memory,
    private readonly changed: (clients: number) => void,
    private readonly idleMs = IDLE_MS,
  ) {
    this.server.on('error', () => undefined);
  }

  /** Returns the port. After a failure it may be called again. */
  async listen(bind: string, port: number): Promise<number> {
    try {
      await once(this.server.listen(port, bind), 'listening');
    } catch (error) {
      throw cannotListen(bind, port, error);
    }
    return (this.server.address() as AddressInfo).port;
  }

  async close(): Promise<void> {
    for (const { socket } of this.connections) socket.destroy();
    this.connections.clear();
    await new Promise((resolve) => this.server.close(resolve));
  }

  /**
   * A rebooted PLC leaves dead connections behind, and may open several new ones before it asks. So the one that
   * has been silent longest makes room, but those that have never asked get only half of the places that way.
   */
  private quietest(): Connection {
    const all = [...this.connections];
    const mute = all.filter(({ hasAsked }) => !hasAsked);
    const candidates = mute.length >= MAX_CONNECTIONS / 2 ? mute : all;
    return candidates.reduce((a, b) => (b.silentSince < a.silentSince ? b : a));
  }

  private welcome(socket: Socket): void {
    if (this.connections.size >= MAX_CONNECTIONS) {
      const quietest = this.quietest();
      this.connections.delete(quietest);
      quietest.socket.destroy();
    }
    const connection = new Connection(socket, this.memory, this.idleMs);
    this.changed(this.connections.add(connection).size);
    socket.on('close', () => this.connections.delete(connection) && this.changed(this.connections.size));
  }
}
