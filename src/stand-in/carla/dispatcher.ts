import type { Socket } from 'node:net';
import { type Call, type Method, NO_ANSWER, serveRpc } from './rpc.js';

/** Bounds on what is kept of the unknown methods that clients name. */
const LONGEST_NAME = 80;
const MOST_NAMES = 200;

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
  readonly #unserved = new Set<string>();
  readonly #onUnserved?: (method: string) => void;

  constructor(methods: ReadonlyMap<string, Method>, late: boolean, onUnserved?: (method: string) => void) {
    this.#methods = methods;
    this.#late = late;
    this.#onUnserved = onUnserved;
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

  #lack(method: string): Error {
    const name = method.slice(0, LONGEST_NAME);
    if (!this.#unserved.has(name) && this.#unserved.size < MOST_NAMES) {
      this.#unserved.add(name);
      this.#onUnserved?.(name);
    }
    return new Error(`the stand-in could not find function '${name}'`);
  }

  #answer(client: Socket, call: Call): unknown {
    if (this.isHung) return NO_ANSWER;
    const method = this.#methods.get(call.method);
    if (!method) throw this.#lack(call.method);
    this.counts[call.method] = (this.counts[call.method] ?? 0) + 1;
    if (call.acknowledged || !this.#late || ticks(call)) return method(call.args);
    this.#held.push({ client, run: () => method(call.args) });
    return null;
  }
}
