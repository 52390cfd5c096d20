import { readFileSync } from 'node:fs';
import { InputError, messageOf } from '../../../input/errors.js';
import { packageFile } from '../../../input/package-files.js';
import type { Address, ColumnMemory, KernelExports } from './bindings.generated.js';

// Node's type definitions leave WebAssembly to the DOM's.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: KernelExports };
};

const CROWDED = 8 * 2 ** 20; // bytes, which some dozens of planners take

/** An instance of the solver's inner loops, which are WebAssembly, and its memory. */
export class Kernel implements ColumnMemory {
  static #compiled: object | undefined;
  static #current: Kernel | undefined;

  /**
   * The kernel for a new planner. Nobody says when a planner is done with, so its memory is never freed.
   * A crowded kernel is left instead, and is collected with the last of its planners.
   */
  static withRoom(): Kernel {
    const current = Kernel.#current;
    if (current && current.exports.memory.buffer.byteLength < CROWDED) return current;
    Kernel.#current = new Kernel();
    return Kernel.#current;
  }

  readonly exports: KernelExports;
  /** V8 does not count shared memory when it decides to collect. This it counts, and its pages are never touched. */
  readonly ballast = new ArrayBuffer(4 * CROWDED);

  private constructor() {
    Kernel.#compiled ??= new WebAssembly.Module(readFileSync(packageFile('dist/planner/kernel.wasm')));
    try {
      this.exports = new WebAssembly.Instance(Kernel.#compiled).exports;
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      // V8 reserves 10 GB of addresses for each instance, in place of checking its accesses.
      throw new InputError(
        `the planner got no memory (${messageOf(error)}); lift \`ulimit -v\`, ` +
          'or set NODE_OPTIONS=--disable-wasm-trap-handler',
      );
    }
  }

  allocate(length: number): Float64Array {
    return this.view(this.exports.allocate(length * Float64Array.BYTES_PER_ELEMENT), length);
  }

  view(address: number, length: number): Float64Array {
    return new Float64Array(this.exports.memory.buffer, address, length);
  }

  attach(field: number, column: Float64Array): Float64Array {
    new DataView(column.buffer).setUint32(field, column.byteOffset, true);
    return column;
  }

  /** Frees an object and its columns. */
  free({ address, columns }: { address: Address; columns: Float64Array }): void {
    this.exports.free(columns.byteOffset);
    this.exports.free(address);
  }
}
