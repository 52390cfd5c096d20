import type { Socket } from 'node:net';
import { type Call, type Method, NO_ANSWER, serveRpc } from './rpc.js';

/** A batch that brings its own tick cannot be overtaken by it. */
function ticks({ method, args }: Call): boolean {
  return method === 'apply_batch' && args[1] === true;
}

/** Hands every client's calls to their methods, now or a frame late. */
export class Dispatcher {
  /** How often each known method has been called. */
  readonly counts: Record<string, number> = {};
  isHung = false;

  #held: { readonly client: Socket; readonly run: () => void }[] = [];
  readonly #methods: ReadonlyMap<string, Method>;
  readonly #late: boolean;

  constructor(methods: ReadonlyMap<string, Method>, late: boolean) {
    this.#methods = methods;
    this.#late = late;
  }

  serve(client: Socket): void {
    serveRpc(client, (call) => this.#answer(client, call));
    // A client that has left sends no tick to overtake its calls.
    client.on('close', () => this.landLateCalls(client));
  }

  /** Those of one client, or of all. */
  landLateCalls(of?: Socket): void {
    const due = this.#held.filter(({ client }) => !of || client === of);
    this.#held = this.#held.filter(({ client }) => of && client !== of);
    for (const { run } of due) {
      try {
        run();
      } catch {
        // The client is not waiting, so there is nobody to tell.
      }
    }
  }

  #answer(client: Socket, call: Call): unknown {
    if (this.isHung) return NO_ANSWER;
    const method = this.#methods.get(call.method);
    if (!method) throw new Error(`the stand-in could not find function '${call.method}'`);
    this.counts[call.method] = (this.counts[call.method] ?? 0) + 1;
    if (call.acknowledged || !this.#late || ticks(call)) return method(call.args);
    this.#held.push({ client, run: () => method(call.args) });
    return null;
  }
}
