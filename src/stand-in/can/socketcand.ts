import type { Socket } from 'node:net';
import type { CanFrame } from './frame.js';

/** python-can fails if a frame shares a read with the handshake's last `< ok >`, so it is given time to read. */
const QUIET_MS = 250;
const LONGEST_MESSAGE = 128; // characters
/** A client that is further behind loses frames, as with a full receive queue. */
const MOST_UNREAD_BYTES = 2 ** 16;

const MESSAGE = /^\s*<([^<]*)$/;
const SEND = /^send ([\da-f]{1,8}) ([0-8])((?: [\da-f]{1,2})*)$/i;

interface Client {
  readonly socket: Socket;
  mode: 'greeted' | 'open' | 'raw';
  /** On the monotonic clock. */
  listensFromMs: number;
}

function parseSend(message: string): CanFrame | undefined {
  const [, idText, length, bytesText] = SEND.exec(message) ?? [];
  if (!idText) return undefined;
  const id = Number.parseInt(idText, 16);
  const extended = idText.length === 8;
  const bytes = bytesText.split(' ').slice(1);
  if (bytes.length !== Number(length) || id >= 2 ** (extended ? 29 : 11)) return undefined;
  return { id, extended, data: Buffer.from(bytes.map((byte) => Number.parseInt(byte, 16))) };
}

function formatFrame({ id, extended, data }: CanFrame, stamp: string): string {
  const idText = id.toString(16).padStart(extended ? 8 : 3, '0');
  return `< frame ${idText.toUpperCase()} ${stamp} ${data.toString('hex').toUpperCase()} >`;
}

/** One CAN bus, served in the raw mode of the socketcand protocol as python-can speaks it. */
export class SocketcandBus {
  readonly #channel: string;
  readonly #onFrame: (frame: CanFrame) => void;
  readonly #clients = new Set<Client>();

  constructor(channel: string, onFrame: (frame: CanFrame) => void) {
    this.#channel = channel;
    this.#onFrame = onFrame;
  }

  serve(socket: Socket): void {
    const client: Client = { socket, mode: 'greeted', listensFromMs: Infinity };
    this.#clients.add(client);
    socket.on('close', () => this.#clients.delete(client));
    let unfinished = '';
    socket.setEncoding('latin1').on('data', (text: string) => {
      if (socket.writableEnded) return;
      const pieces = (unfinished + text).split('>');
      unfinished = pieces.pop()?.trimStart() ?? '';
      for (const piece of pieces) {
        const problem = this.#obey(client, MESSAGE.exec(piece)?.[1].trim().replace(/\s+/g, ' ') ?? '');
        if (problem) return this.#dismiss(client, problem);
      }
      if (unfinished.length > LONGEST_MESSAGE || /^[^<]/.test(unfinished)) {
        this.#dismiss(client, 'this is not the socketcand protocol');
      }
    });
    socket.write('< hi >');
  }

  broadcast(frames: readonly CanFrame[], sender?: Client): void {
    if (frames.length === 0) return;
    const nowMs = performance.now();
    const stamp = ((performance.timeOrigin + nowMs) / 1000).toFixed(6);
    let text: string | undefined;
    for (const client of this.#clients) {
      const { socket, listensFromMs } = client;
      if (client === sender || nowMs < listensFromMs) continue;
      text ??= frames.map((frame) => formatFrame(frame, stamp)).join('');
      if (socket.writable && socket.writableLength < MOST_UNREAD_BYTES) socket.write(text);
    }
  }

  /** Returns what is wrong with the message, if anything. */
  #obey(client: Client, message: string): string | undefined {
    if (client.mode === 'raw') {
      const frame = parseSend(message);
      if (!frame) return 'expected send, an ID, a length and that many bytes';
      client.listensFromMs = 0;
      this.broadcast([frame], client);
      this.#onFrame(frame);
      return undefined;
    }
    const expected = client.mode === 'greeted' ? `open ${this.#channel}` : 'rawmode';
    if (message !== expected) return `expected ${expected}`;
    client.mode = client.mode === 'greeted' ? 'open' : 'raw';
    if (client.mode === 'raw') client.listensFromMs = performance.now() + QUIET_MS;
    client.socket.write('< ok >');
    return undefined;
  }

  #dismiss(client: Client, problem: string): void {
    this.#clients.delete(client);
    client.socket.end(`< error ${problem} >`, () => client.socket.destroy());
  }
}
