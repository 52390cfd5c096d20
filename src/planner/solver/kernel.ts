import { readFileSync } from 'node:fs';
import { InputError, messageOf } from '../../input/errors.js';
import { packageFile } from '../../input/package-files.js';
import type { Address, KernelExports } from './kernel-exports.js';

// Node's type definitions leave WebAssembly to the DOM's.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: KernelExports };
};

const CROWDED = 8 * 2 ** 20; // bytes, which about a hundred planners take

/** An instance of the solver's inner loops, which are WebAssembly, and its memory. */
export class Kernel {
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

  /** Makes arrays of these lengths, side by side, as the first fields of the kernel's object `owner`. */
  attachArrays(owner: Address, lengths: readonly number[]): Float64Array[] {
    const total = lengths.reduce((sum, length) => sum + length, 0);
    let address = this.exports.allocate(total * Float64Array.BYTES_PER_ELEMENT);
    const { buffer } = this.exports.memory;
    const fields = new Uint32Array(buffer, owner, lengths.length);
    return lengths.map((length, i) => {
      const array = new Float64Array(buffer, address, length);
      fields[i] = address;
      address += array.byteLength;
      return array;
    });
  }

  /** Frees an object and its attached arrays. */
  free(owner: Address): void {
    const [arrays] = new Uint32Array(this.exports.memory.buffer, owner, 1);
    this.exports.free(arrays);
    this.exports.free(owner);
  }
}
