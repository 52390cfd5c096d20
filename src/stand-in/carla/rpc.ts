// msgpack-RPC as CARLA speaks it: LibCarla's rpc/Server.h, Metadata.h and Response.h, over rpclib.
import type { Socket } from 'node:net';
import msgpack from 'msgpack-lite';
import * as z from 'zod';
import { messageOf } from '../../input/errors.js';
import { send } from '../listener.js';
import { RequestSplitter } from './request-splitter.js';

/** A well-formed call that cannot be carried out. The client raises its message as a RuntimeError. */
export class Refusal extends Error {
  override readonly name = 'Refusal';
}

const RESPONSE = 1;
const Request = z.tuple([
  z.literal(0),
  z.uint32(),
  z.string(),
  z.tuple([z.tuple([z.boolean()])], z.unknown()),
]);

export interface Call {
  readonly method: string;
  readonly args: readonly unknown[];
  /** False if the client has gone on without waiting for the answer. */
  readonly acknowledged: boolean;
}

/** Takes a call's arguments and gives its result, both as they travel. */
export type Method = (args: readonly unknown[]) => unknown;

/** The answer of a server that has hung or crashed. */
export const NO_ANSWER = Symbol('no answer');

function refusalOf(error: unknown): [string] {
  if (error instanceof Refusal) return [error.message];
  throw error;
}

/** CARLA's Response<T>. */
export function response(produce: () => unknown): unknown {
  try {
    return [[1, produce()]];
  } catch (error) {
    return [[0, refusalOf(error)]];
  }
}

/** CARLA's Response<void>. */
export function voidResponse(act: () => void): unknown {
  try {
    act();
    return [[false]];
  } catch (error) {
    return [[true, refusalOf(error)]];
  }
}

/** Serves one client. What `answer` throws goes back as an RPC error; a malformed request ends the connection. */
export function serveRpc(socket: Socket, answer: (call: Call) => unknown): void {
  const splitter = new RequestSplitter();

  function reply(request: Buffer): void {
    const [, id, method, [[unacknowledged], ...args]] = Request.parse(msgpack.decode(request));
    let outcome: [error: string | null, result: unknown];
    try {
      outcome = [null, answer({ method, args, acknowledged: !unacknowledged })];
    } catch (error) {
      outcome = [error instanceof z.ZodError ? z.prettifyError(error) : messageOf(error), null];
    }
    if (outcome[1] !== NO_ANSWER) send(socket, msgpack.encode([RESPONSE, id, ...outcome]));
  }

  socket.on('data', (chunk: Buffer) => {
    socket.cork();
    try {
      for (const request of splitter.push(chunk)) reply(request);
    } catch {
      socket.destroy();
    }
    socket.uncork();
  });
}
