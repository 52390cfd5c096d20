import type { Message, Switch } from './description.js';
import { carries, readField, readSignal } from './frame.js';
import type { Demand } from './inner-loops.js';
import { countOf, isIntact } from './protection.js';

const LEAST_TIME_OUT_MS = 100;
const PERIODS_TO_TIME_OUT = 3;
const BAD_FRAMES_TO_FAULT = 5; // in a row

export type ReceiverFault = 'time-out' | 'bad CRC' | 'bad counter' | 'bad multiplexer' | 'bad constant';

/** Judges the frames of one command message, or of one page of it, and keeps the last good one. */
export class CommandReceiver {
  readonly message: Message;
  readonly #timeOutMs: number;
  #data: Buffer;
  #ageMs = Infinity;
  #count: number | undefined;
  #badInARow = 0;
  #lastFlaw: ReceiverFault | undefined;
  #hasRisen = false;
  #rejected = 0;

  constructor(message: Message) {
    this.message = message;
    this.#timeOutMs = Math.max(LEAST_TIME_OUT_MS, PERIODS_TO_TIME_OUT * message.periodMs);
    this.#data = Buffer.alloc(message.length);
  }

  get demand(): Demand {
    return Object.fromEntries(
      this.message.analogues.map(({ role, signal, factor, offset }) => [
        role,
        readSignal(this.#data, signal) * factor + offset,
      ]),
    );
  }

  /** How many frames have been dropped as bad. */
  get rejected(): number {
    return this.#rejected;
  }

  get fault(): ReceiverFault | undefined {
    const isLate = this.#ageMs > this.#timeOutMs;
    // A slow message times out before its run of bad frames is complete.
    if (this.#badInARow >= (isLate ? 2 : BAD_FRAMES_TO_FAULT)) return this.#lastFlaw;
    return isLate ? 'time-out' : undefined;
  }

  /** Whether the stream of frames is sound, and its enables, if any, came on during it and have stayed on. */
  get isArmed(): boolean {
    return !this.fault && (this.#hasRisen || !this.has('enable'));
  }

  has(role: Switch['role']): boolean {
    return this.message.switches.some((each) => each.role === role);
  }

  /** Whether each of the message's switches with this role, if any, was on in the last good frame. */
  isOn(role: Switch['role']): boolean {
    return this.message.switches.every(
      (each) => each.role !== role || carries(this.#data, each.signal, each.on),
    );
  }

  /** An edge engages once. */
  forgetEdge(): void {
    this.#hasRisen = false;
  }

  age(milliseconds: number): void {
    this.#ageMs += milliseconds;
  }

  /** Whether the frame's multiplexers select this page of the message. */
  isSelected(data: Buffer): boolean {
    return this.message.constants.every(
      ({ signal, value, isMultiplexer }) => !isMultiplexer || carries(data, signal, value),
    );
  }

  /** For a frame of another page, with which this one shares only the counter. */
  overhear(data: Buffer): void {
    if (isIntact(this.message, data)) this.#followCounter(data);
  }

  receive(data: Buffer): void {
    const flaw = this.#flawOf(data);
    if (flaw) {
      this.#lastFlaw = flaw;
      this.#badInARow++;
      this.#rejected++;
      return;
    }
    const mayRise = !this.fault && (this.#hasRisen || !this.isOn('enable'));
    this.#data = data;
    this.#hasRisen = mayRise && this.isOn('enable');
    this.#ageMs = 0;
    this.#badInARow = 0;
  }

  #flawOf(data: Buffer): ReceiverFault | undefined {
    if (!isIntact(this.message, data)) return 'bad CRC';
    if (!this.#followCounter(data)) return 'bad counter';
    if (!this.isSelected(data)) return 'bad multiplexer';
    return this.message.constants.every(({ signal, value }) => carries(data, signal, value))
      ? undefined
      : 'bad constant';
  }

  /** Follows the counter of any intact frame, so that a jump costs one frame and no more. */
  #followCounter(data: Buffer): boolean {
    const { counter, periodMs } = this.message;
    if (!counter) return true;
    const { first, cycle, complement } = counter;
    const count = countOf(this.message, data);
    if (count < 0 || count >= cycle) return false;
    if (complement && readField(data, complement) + first + count !== 2 ** complement.length - 1)
      return false;
    const step = this.#count === undefined ? 1 : (count - this.#count + cycle) % cycle;
    this.#count = count;
    return step >= 1 && step <= this.#timeOutMs / periodMs;
  }
}
