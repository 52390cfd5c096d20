// CARLA's streaming protocol: LibCarla's streaming/detail/Token.h and tcp/ServerSession.cpp.
import type { Socket } from 'node:net';
import { Listener, send } from '../listener.js';

export const WORLD_STREAM = 1;

const TOKEN_BYTES = 24;
const TCP = 1;

/** A client opens one connection for each stream, sends the stream's id, and from then on only reads. */
export class Streams {
  readonly listener = new Listener((socket) => this.#serve(socket));
  readonly #subscribers = new Map<number, Set<Socket>>([[WORLD_STREAM, new Set()]]);
  #lastId = WORLD_STREAM;
  /** A tick can overtake a subscription, and the client would wait for the lost snapshot until its time-out. */
  #lastSnapshot?: Buffer;

  open(): number {
    this.#subscribers.set(++this.#lastId, new Set());
    return this.#lastId;
  }

  /** Its connections stay open, because a client redials a closed one without a pause. */
  retire(id: number): void {
    this.#subscribers.delete(id);
  }

  /** The address is left unset, which tells the client to use the RPC host. */
  token(id: number): Buffer {
    const token = Buffer.alloc(TOKEN_BYTES);
    token.writeUInt32LE(id, 0);
    token.writeUInt16LE(this.listener.port, 4);
    token.writeUInt8(TCP, 6);
    return token;
  }

  publish(id: number, payload: Buffer): void {
    const message = Buffer.allocUnsafe(4 + payload.length);
    payload.copy(message, message.writeUInt32LE(payload.length));
    if (id === WORLD_STREAM) this.#lastSnapshot = message;
    for (const socket of this.#subscribers.get(id) ?? []) send(socket, message);
  }

  #serve(socket: Socket): void {
    let greeting = Buffer.alloc(0);
    socket.on('data', (chunk: Buffer) => {
      greeting = Buffer.concat([greeting, chunk]);
      if (greeting.length > 4) socket.destroy();
      else if (greeting.length === 4) this.#subscribe(socket, greeting.readUInt32LE());
    });
  }

  #subscribe(socket: Socket, id: number): void {
    const subscribers = this.#subscribers.get(id);
    subscribers?.add(socket);
    socket.on('close', () => subscribers?.delete(socket));
    if (id === WORLD_STREAM && this.#lastSnapshot) send(socket, this.#lastSnapshot);
  }
}
