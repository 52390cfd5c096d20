import type { Checksum, Message } from './description.js';
import { readField, writeField } from './frame.js';

function mirrored(value: number, width: number): number {
  let mirror = 0;
  for (let bit = 0; bit < width; bit++) mirror = (mirror << 1) | ((value >> bit) & 1);
  return mirror;
}

/** A CRC is the shift register itself, a bit at a time, with the parameters of Williams' model. */
export function checksumOf(checksum: Checksum, bytes: Iterable<number>): number {
  const width = checksum.field.length;
  const mask = 2 ** width - 1;
  let register = checksum.initial;
  for (const byte of bytes) {
    if (checksum.kind !== 'crc') {
      register = checksum.kind === 'sum' ? register + byte : register ^ byte;
      continue;
    }
    for (let bit = 0; bit < 8; bit++) {
      const feedback = ((register >> (width - 1)) ^ (byte >> (checksum.reflectIn ? bit : 7 - bit))) & 1;
      register = ((register << 1) & mask) ^ (feedback * checksum.polynomial);
    }
  }
  if (checksum.kind === 'crc' && checksum.reflectOut) register = mirrored(register, width);
  return ((register ^ checksum.finalXor) & mask) >>> 0;
}

export function countOf({ counter }: Message, data: Buffer): number {
  return counter ? readField(data, counter.field) - counter.first : 0;
}

function dueChecksum(checksum: Checksum, data: Buffer, count: number): number {
  const blank = Buffer.from(data);
  writeField(blank, checksum.field, 0);
  const bytes = checksum.over.map((part) =>
    typeof part === 'number' ? blank[part] : part[count % part.length],
  );
  return checksumOf(checksum, bytes);
}

/** Whether the frame has the message's length, and its checksum if there is one. */
export function isIntact(message: Message, data: Buffer): boolean {
  const { length, checksum } = message;
  if (data.length !== length) return false;
  return !checksum || readField(data, checksum.field) === dueChecksum(checksum, data, countOf(message, data));
}

/** A copy with the counter of the `sequence`th frame, and a checksum to match. */
export function protect(message: Message, data: Buffer, sequence: number): Buffer {
  const { counter, checksum } = message;
  const copy = Buffer.from(data);
  if (counter) {
    const value = counter.first + (sequence % counter.cycle);
    writeField(copy, counter.field, value);
    if (counter.complement) writeField(copy, counter.complement, ~value);
  }
  if (checksum) writeField(copy, checksum.field, dueChecksum(checksum, copy, countOf(message, copy)));
  return copy;
}
