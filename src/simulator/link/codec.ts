import msgpack from 'msgpack-lite';

/** Without the preset, which would revive extension types such as regular expressions. */
const codec = msgpack.createCodec({ preset: false });

/** For plain objects, arrays and Buffers only: msgpack-lite mangles a Map or a typed array. */
export function encode(message: unknown): Buffer {
  return msgpack.encode(message, { codec });
}

export function decode(frame: Buffer): unknown {
  return msgpack.decode(frame, { codec });
}

/** Numbers as little-endian float64, which both ends read many times faster than msgpack's arrays. */
export function packTable(values: readonly number[]): Buffer {
  const table = Buffer.allocUnsafe(8 * values.length);
  for (const [index, value] of values.entries()) table.writeDoubleLE(value, 8 * index);
  return table;
}

export function unpackTable(table: Buffer): Float64Array {
  const values = new Float64Array(table.length >> 3);
  for (let index = 0; index < values.length; index++) values[index] = table.readDoubleLE(8 * index);
  return values;
}
