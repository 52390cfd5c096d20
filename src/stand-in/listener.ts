import { once } from 'node:events';
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';

const MAX_BACKLOG_BYTES = 128 * 2 ** 20;

/** Writes to a client, or drops one that has stopped reading. */
export function send(socket: Socket, bytes: Buffer): void {
  if (socket.writableLength > MAX_BACKLOG_BYTES) socket.destroy();
  else if (socket.writable) socket.write(bytes);
}

/** A TCP port whose connections end with it. */
export class Listener {
  readonly #server: Server;
  readonly #sockets = new Set<Socket>();

  constructor(serve: (socket: Socket) => void) {
    this.#server = createServer({ noDelay: true }, (socket) => {
      this.#sockets.add(socket);
      socket.on('error', () => socket.destroy());
      socket.on('close', () => this.#sockets.delete(socket));
      serve(socket);
    });
  }

  get port(): number {
    return (this.#server.address() as AddressInfo).port;
  }

  async listen(host: string, port: number): Promise<void> {
    await once(this.#server.listen(port, host), 'listening');
  }

  /** May be called again, and before `listen`. */
  close(): Promise<void> {
    for (const socket of this.#sockets) socket.destroy();
    return new Promise((resolve) => this.#server.close(() => resolve()));
  }
}
