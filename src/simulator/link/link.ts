import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import msgpack from 'msgpack-lite';
import { WebSocket } from 'ws';
import * as z from 'zod';
import { InputError, messageOf, SimulatorError } from '../../input/errors.js';

/** Without the preset, which would revive extension types such as regular expressions. */
const codec = msgpack.createCodec({ preset: false });

/** For plain objects, arrays and Buffers only: msgpack-lite mangles a Map or a typed array. */
function encode(message: unknown): Buffer {
  return msgpack.encode(message, { codec });
}

function decode(frame: Buffer): unknown {
  return msgpack.decode(frame, { codec });
}

/** Numbers as little-endian float64, which both ends read many times faster than msgpack's arrays. */
export function packTable(values: readonly number[]): Buffer {
  const table = Buffer.allocUnsafe(8 * values.length);
  const view = new DataView(table.buffer, table.byteOffset, table.length);
  for (let index = 0; index < values.length; index++) view.setFloat64(8 * index, values[index], true);
  return table;
}

/** A plain array, which is quicker to make than a typed one. */
export function unpackTable(table: Buffer): number[] {
  const view = new DataView(table.buffer, table.byteOffset, table.length);
  const values: number[] = [];
  for (let at = 0; at + 8 <= table.length; at += 8) values.push(view.getFloat64(at, true));
  return values;
}

export const TOKEN_VARIABLE = 'CILQR_SHIM_TOKEN';
const MAX_FRAME = 64 * 2 ** 20; // bytes; a large town's OpenDRIVE has to fit
const HANDSHAKE = 5000; // ms

export interface LinkAddress {
  /** How a message names the far end, such as "The shim". */
  readonly name: string;
  readonly url: string;
  readonly token?: string;
  /** The WebSocket subprotocol, which names the service and its version. */
  readonly protocol: string;
}

export interface CallLimits {
  readonly seconds: number;
  readonly signal?: AbortSignal;
}

const replySchema = z.object({
  id: z.int(),
  error: z.string().optional(),
  badInput: z.boolean().nullish(),
  result: z.unknown().optional(),
});
type Reply = z.infer<typeof replySchema>;

function firstIssue({ issues: [issue] }: z.ZodError): string {
  return [issue.path.join('.'), issue.message].filter(Boolean).join(': ');
}

/** Requests and replies over a WebSocket, one at a time. All but the user's bad input is a SimulatorError. */
export class Link {
  readonly #socket: WebSocket;
  readonly #peer: string;
  #lastId = 0;
  #waiting: ((outcome: Reply | SimulatorError) => void) | undefined;
  #failure: SimulatorError | undefined;

  private constructor(socket: WebSocket, peer: string) {
    this.#socket = socket;
    this.#peer = peer;
    socket.on('message', (frame: Buffer) => this.#receive(frame));
    socket.on('error', (error: NodeJS.ErrnoException) =>
      this.#break(`${error.code?.startsWith('WS_ERR') ? 'sent a bad frame' : 'is gone'}: ${error.message}`),
    );
    socket.on('close', (code, reason) => {
      if (code === 1006) this.#break('is gone: its process ended, or the network failed');
      else this.#break(`closed the link: ${reason.toString() || `status ${code}`}`);
    });
  }

  static async open({ name, url, token, protocol }: LinkAddress, signal?: AbortSignal): Promise<Link> {
    const headers = token ? { authorization: `Bearer ${token}` } : {};
    const limits = { maxPayload: MAX_FRAME, handshakeTimeout: HANDSHAKE, perMessageDeflate: false };
    let link: Link | undefined;
    try {
      const socket = new WebSocket(url, protocol, { headers, ...limits });
      link = new Link(socket, `${name} at ${url}`);
      socket.once('unexpected-response', async (_, response) => {
        const said = (await text(response).catch(() => '')).trim().slice(0, 200);
        socket.emit(
          'error',
          new SimulatorError(`${name} at ${url} refused (${response.statusCode}): ${said}`),
        );
      });
      await once(socket, 'open', { signal });
      return link;
    } catch (error) {
      link?.close();
      if (error instanceof SimulatorError) throw error;
      throw new SimulatorError(`${name} at ${url} cannot be reached (${messageOf(error)}). Is it running?`);
    }
  }

  get isBroken(): boolean {
    return this.#failure !== undefined;
  }

  /** A call that is aborted leaves the link usable; one that runs out of time does not. */
  async call<T>(op: string, params: object, result: z.ZodType<T>, limits: CallLimits): Promise<T> {
    const reply = await this.#exchange(op, params, limits);
    if (reply.error !== undefined)
      throw reply.badInput ? new InputError(reply.error) : new SimulatorError(reply.error);
    const parsed = result.safeParse(reply.result);
    if (parsed.success) return parsed.data;
    throw this.#break(`sent a malformed reply to ${op} (${firstIssue(parsed.error)})`);
  }

  close(): void {
    this.#failure ??= new SimulatorError(`${this.#peer} was disconnected.`);
    this.#socket.close();
    // Not waiting for the far end's answer, which a hung process would never give.
    this.#socket.terminate();
  }

  #exchange(op: string, params: object, { seconds, signal }: CallLimits): Promise<Reply> {
    return new Promise((resolve, reject) => {
      const abort = (): void => settle(new SimulatorError('Interrupted.'));
      const timer = setTimeout(() => this.#break(`did not answer ${op} within ${seconds} s`), seconds * 1000);
      const settle = (outcome: Reply | SimulatorError): void => {
        clearTimeout(timer);
        signal?.removeEventListener('abort', abort);
        this.#waiting = undefined;
        if (outcome instanceof SimulatorError) reject(outcome);
        else resolve(outcome);
      };
      if (this.#failure) return settle(this.#failure);
      if (signal?.aborted) return abort();
      signal?.addEventListener('abort', abort);
      this.#waiting = settle;
      this.#socket.send(encode({ id: ++this.#lastId, op, params }));
    });
  }

  #receive(frame: Buffer): void {
    let reply: Reply;
    try {
      reply = replySchema.parse(decode(frame));
    } catch {
      this.#break('sent a malformed frame');
      return;
    }
    // An earlier id answers a call that was aborted.
    if (reply.id === this.#lastId) this.#waiting?.(reply);
    else if (reply.id > this.#lastId) this.#break('answered a request that was never made');
  }

  #break(what: string): SimulatorError {
    this.#failure ??= new SimulatorError(`${this.#peer} ${what}.`);
    this.#waiting?.(this.#failure);
    this.#socket.terminate();
    return this.#failure;
  }
}
