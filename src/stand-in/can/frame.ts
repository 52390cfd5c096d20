import { clamp } from '../../math/scalar.js';
import type { Field, Message, Signal } from './description.js';

// A bit at a time, and with no code of any sender's, so that the unit can judge them.

/** A classic CAN data frame. */
export interface CanFrame {
  readonly id: number;
  /** Whether the ID has 29 bits, not 11. */
  readonly extended?: boolean;
  readonly data: Buffer;
}

export function hasIdOf(message: Message, { id, extended = false }: CanFrame): boolean {
  return message.id === id && message.extended === extended;
}

/** Where the field's bit of weight 2^`bit` lies. Bit 0 of a frame is the lowest of its byte 0. */
function positionOf({ start, length, bigEndian }: Field, bit: number): number {
  if (!bigEndian) return start + bit;
  const fromTop = 7 - (start % 8) + (length - 1 - bit);
  return 8 * ((start >> 3) + (fromTop >> 3)) + 7 - (fromTop % 8);
}

function copyBit(from: Buffer, source: number, to: Buffer, target: number): void {
  const bit = (from[source >> 3] >> (source & 7)) & 1;
  to[target >> 3] = (to[target >> 3] & ~(1 << (target & 7))) | (bit << (target & 7));
}

/** The field as a little-endian word of 64 bits. */
function gather(data: Buffer, field: Field): Buffer {
  const word = Buffer.alloc(8);
  for (let bit = 0; bit < field.length; bit++) copyBit(data, positionOf(field, bit), word, bit);
  return word;
}

function scatter(data: Buffer, field: Field, word: Buffer): void {
  for (let bit = 0; bit < field.length; bit++) copyBit(word, bit, data, positionOf(field, bit));
}

export function readField(data: Buffer, field: Field): number {
  return Number(gather(data, field).readBigUInt64LE());
}

/** Keeps the low bits, of the two's complement if the number is negative. */
export function writeField(data: Buffer, field: Field, whole: number): void {
  const word = Buffer.alloc(8);
  word.writeBigUInt64LE(BigInt.asUintN(64, BigInt(whole)));
  scatter(data, field, word);
}

/** In the DBC's unit. */
export function readSignal(data: Buffer, signal: Signal): number {
  const { type, length, scale, offset } = signal;
  const word = gather(data, signal);
  if (type === 'float') return (length === 32 ? word.readFloatLE() : word.readDoubleLE()) * scale + offset;
  const bits = word.readBigUInt64LE();
  return Number(type === 'signed' ? BigInt.asIntN(length, bits) : bits) * scale + offset;
}

/** A value that the bits cannot hold saturates. */
export function writeSignal(data: Buffer, signal: Signal, value: number): void {
  const { type, length, scale, offset } = signal;
  const raw = (value - offset) / scale;
  if (type === 'float') {
    const word = Buffer.alloc(8);
    if (length === 32) word.writeFloatLE(raw);
    else word.writeDoubleLE(raw);
    scatter(data, signal, word);
    return;
  }
  const lowest = type === 'signed' ? -(2 ** (length - 1)) : 0;
  writeField(data, signal, clamp(Math.round(raw), lowest, lowest + 2 ** length - 1));
}

/** Whether the signal has the bits that `value` would give it. */
export function carries(data: Buffer, signal: Signal, value: number): boolean {
  const wanted = Buffer.from(data);
  writeSignal(wanted, signal, value);
  return wanted.equals(data);
}
