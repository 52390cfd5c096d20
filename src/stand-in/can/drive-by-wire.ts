import { CommandReceiver, type ReceiverFault } from './command-receiver.js';
import type { Message } from './description.js';
import { latest, type RigFault } from './faults.js';
import { type CanFrame, hasIdOf } from './frame.js';
import type { Demand } from './inner-loops.js';

export type UnitState = 'standby' | 'engaged' | 'overridden' | 'fault';
export type UnitFault = ReceiverFault | 'injected';

/** Decides whether the commands on the bus may drive the car. It has no clock but the time given to `step`. */
export class DriveByWire {
  readonly #receivers: readonly CommandReceiver[];
  /** Those whose clear has yet to come. */
  #uncleared = new Set<CommandReceiver>();
  #state: UnitState = 'standby';
  #fault: UnitFault | undefined;

  constructor(commands: readonly Message[]) {
    this.#receivers = commands.map((message) => new CommandReceiver(message));
  }

  get state(): UnitState {
    return this.#state;
  }

  /** Why the state is `fault`. */
  get fault(): UnitFault | undefined {
    return this.#fault;
  }

  get rejectedFrames(): number {
    return this.#receivers.reduce((sum, { rejected }) => sum + rejected, 0);
  }

  /** undefined unless engaged. */
  get demand(): Demand | undefined {
    if (this.#state !== 'engaged') return undefined;
    return Object.assign({}, ...this.#receivers.map(({ demand }) => demand));
  }

  get asksForDrive(): boolean {
    return this.#receivers.every((receiver) => receiver.isOn('gear'));
  }

  /** One cycle, with the frames that have arrived since the last. */
  step(frames: readonly CanFrame[], elapsedMs: number, faults: readonly RigFault[]): void {
    for (const receiver of this.#receivers) receiver.age(elapsedMs);
    for (const frame of frames) this.#receive(frame);
    if (latest(faults, 'unit-fault')) this.#latch('injected');
    else if (latest(faults, 'override')) this.#latch(this.#fault);
    else if (this.#state === 'standby') this.#awaitEdges();
    else if (this.#state === 'engaged') this.#supervise();
    else this.#awaitClear();
  }

  /** A frame that selects none of its message's pages counts against them all. */
  #receive(frame: CanFrame): void {
    const pages = this.#receivers.filter(({ message }) => hasIdOf(message, frame));
    const selected = pages.find((page) => page.isSelected(frame.data));
    for (const page of pages) {
      if (selected && page !== selected) page.overhear(frame.data);
      else page.receive(frame.data);
    }
  }

  #awaitEdges(): void {
    if (this.#receivers.length > 0 && this.#receivers.every(({ isArmed }) => isArmed))
      this.#state = 'engaged';
  }

  #supervise(): void {
    const fault = this.#receivers.find((receiver) => receiver.fault)?.fault;
    if (fault) this.#latch(fault);
    else if (!this.#receivers.every((receiver) => receiver.isOn('enable'))) this.#standBy();
  }

  /** With no clear to wait for, an override ends when the driver lets go, and a fault never. */
  #awaitClear(): void {
    const uncleared = this.#uncleared;
    if (uncleared.size === 0) {
      if (this.#state === 'overridden') this.#standBy();
      return;
    }
    for (const receiver of uncleared)
      if (!receiver.fault && receiver.isOn('clear')) uncleared.delete(receiver);
    if (uncleared.size === 0) this.#standBy();
  }

  #latch(fault: UnitFault | undefined): void {
    this.#state = fault ? 'fault' : 'overridden';
    this.#fault = fault;
    this.#uncleared = new Set(this.#receivers.filter((receiver) => receiver.has('clear')));
  }

  #standBy(): void {
    this.#state = 'standby';
    this.#fault = undefined;
    for (const receiver of this.#receivers) receiver.forgetEdge();
  }
}
