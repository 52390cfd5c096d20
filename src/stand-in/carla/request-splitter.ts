export const MAX_REQUEST_BYTES = 16 * 2 ** 20;

const REQUEST_HEAD = 0x94; // an array of four

/** Whole sizes in bytes of the msgpack values 0xca to 0xd3: floats, then unsigned and signed integers. */
const NUMBER_SIZES = [5, 9, 2, 3, 5, 9, 2, 3, 5, 9];

/** By type byte: the width of the count that follows it, and whether that counts values or bytes. */
const COUNTED: Readonly<Record<number, readonly [width: number, of: 'values' | 'bytes']>> = {
  196: [1, 'bytes'], // bin 8, 16, 32
  197: [2, 'bytes'],
  198: [4, 'bytes'],
  217: [1, 'bytes'], // str 8, 16, 32
  218: [2, 'bytes'],
  219: [4, 'bytes'],
  220: [2, 'values'], // array 16, 32
  221: [4, 'values'],
};

/**
 * Finds where requests end in a byte stream, which carries no lengths. Streaming decoders allocate what a
 * header claims, so a few kilobytes of nested array headers can exhaust memory; this allocates nothing for a
 * claim. CARLA sends no maps or extension types, and they count as garbage.
 */
export class RequestSplitter {
  #chunks: Buffer[] = [];
  #received = 0;
  /** How far the present request has been scanned, and how many values it still lacks from there. */
  #cursor = 0;
  #owed = 1;

  /** The requests that this chunk completes. Throws on garbage, and on a request over the limit. */
  *push(chunk: Buffer): Generator<Buffer> {
    this.#chunks.push(chunk);
    this.#received += chunk.length;
    if (this.#received < this.#cursor) return;

    let bytes = Buffer.concat(this.#chunks);
    while (bytes.length > 0 && this.#scan(bytes)) {
      yield bytes.subarray(0, this.#cursor);
      bytes = bytes.subarray(this.#cursor);
      this.#cursor = 0;
      this.#owed = 1;
    }
    this.#chunks = [bytes];
    this.#received = bytes.length;
  }

  /** Whether `bytes` starts with a whole request. */
  #scan(bytes: Buffer): boolean {
    if (bytes[0] !== REQUEST_HEAD) throw new Error('the bytes are not a msgpack-RPC request');
    while (this.#owed > 0 && this.#cursor < bytes.length && this.#skipHead(bytes)) {
      this.#owed--;
      if (this.#cursor + this.#owed > MAX_REQUEST_BYTES) throw new Error('the request is too long');
    }
    return this.#owed === 0 && this.#cursor <= bytes.length;
  }

  /** Passes a plain value or the head of an array; false if its count has not arrived. */
  #skipHead(bytes: Buffer): boolean {
    const type = bytes[this.#cursor];
    if (type < 0x80 || type >= 0xe0 || type === 0xc0 || type === 0xc2 || type === 0xc3) {
      this.#cursor += 1;
    } else if (type >= 0x90 && type < 0xa0) {
      this.#cursor += 1;
      this.#owed += type - 0x90;
    } else if (type >= 0xa0 && type < 0xc0) {
      this.#cursor += 1 + type - 0xa0;
    } else if (type >= 0xca && type <= 0xd3) {
      this.#cursor += NUMBER_SIZES[type - 0xca];
    } else {
      if (!(type in COUNTED)) throw new Error(`CARLA sends no msgpack type 0x${type.toString(16)}`);
      const [width, of] = COUNTED[type];
      if (this.#cursor + 1 + width > bytes.length) return false;
      const count = bytes.readUIntBE(this.#cursor + 1, width);
      this.#cursor += 1 + width;
      if (of === 'values') this.#owed += count;
      else this.#cursor += count;
    }
    return true;
  }
}
