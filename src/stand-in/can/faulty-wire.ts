import type { Random } from '../../math/random.js';
import type { Message } from './description.js';
import { type Direction, latest, type RigFault } from './faults.js';
import { type CanFrame, hasIdOf } from './frame.js';
import { countOf, isIntact, protect } from './protection.js';

/** One direction between the bus and the unit. It keeps frames in order, as CAN does. */
export class FaultyWire {
  readonly #direction: Direction;
  readonly #messages: readonly Message[];
  readonly #random: Random;
  readonly #inFlight: { readonly dueMs: number; readonly frame: CanFrame }[] = [];
  /** By CAN ID. */
  readonly #frozenCounters = new Map<number, number>();

  constructor(direction: Direction, messages: readonly Message[], random: Random) {
    this.#messages = messages;
    this.#direction = direction;
    this.#random = random;
  }

  send(sent: CanFrame, nowMs: number, active: readonly RigFault[]): void {
    const faults = active.filter((fault) => this.#isOnThisSide(fault));
    if (latest(faults, 'silence') || this.#happens(latest(faults, 'loss'))) return;
    const isFrozen = latest(faults, 'frozen-counter');
    if (!isFrozen) this.#frozenCounters.clear();
    const frame = isFrozen ? this.#withFrozenCounter(sent) : sent;
    this.#inFlight.push({
      dueMs: nowMs + Math.round(1000 * (latest(faults, 'delay')?.seconds ?? 0)),
      frame: this.#happens(latest(faults, 'corruption')) ? this.#withFlippedBit(frame) : frame,
    });
  }

  hasCounterFor(fault: RigFault): boolean {
    return this.#isOnThisSide(fault) && this.#messages.some(({ counter }) => counter);
  }

  takeArrivals(nowMs: number): CanFrame[] {
    const firstPending = this.#inFlight.findIndex(({ dueMs }) => dueMs > nowMs);
    return this.#inFlight.splice(0, firstPending < 0 ? Infinity : firstPending).map(({ frame }) => frame);
  }

  #isOnThisSide(fault: RigFault): boolean {
    const direction = ('direction' in fault && fault.direction) || 'both';
    return direction === 'both' || direction === this.#direction;
  }

  #happens({ probability } = { probability: 0 }): boolean {
    return probability > 0 && this.#random.uniform() < probability;
  }

  #withFrozenCounter(frame: CanFrame): CanFrame {
    const message = this.#messages.find((each) => hasIdOf(each, frame));
    if (!message || !isIntact(message, frame.data)) return frame;
    const count = this.#frozenCounters.get(frame.id) ?? countOf(message, frame.data);
    this.#frozenCounters.set(frame.id, count);
    return { ...frame, data: protect(message, frame.data, count) };
  }

  #withFlippedBit(frame: CanFrame): CanFrame {
    const data = Buffer.from(frame.data);
    const bit = Math.floor(this.#random.uniform(0, 8 * data.length));
    data[bit >> 3] ^= 1 << (bit & 7);
    return { ...frame, data };
  }
}
