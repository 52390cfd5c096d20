import { InputError } from '../../input/errors.js';
import { matchWord, suggest } from '../../input/words.js';
import type { Random } from '../../math/random.js';
import { wrapAngle } from '../../math/scalar.js';
import type { Gear } from './car.js';
import { type Analogue, type Message, type Quantity, type Switch, switchesOf } from './description.js';
import type { UnitState } from './drive-by-wire.js';
import { type FaultOf, type Flaw, latest, type RigFault } from './faults.js';
import { type CanFrame, readField, readSignal, writeField, writeSignal } from './frame.js';
import { protect } from './protection.js';
import { type Reading, type Readings, SENSOR_OF, Sensors } from './sensors.js';

export interface Truth extends Readings {
  readonly state: UnitState;
  readonly gear: Gear;
}

const ROLE_OF = { override: 'override', 'unit-fault': 'fault' } as const;

/** The least that the signal can say of its quantity. */
function floorOf({ signal, factor, offset }: Analogue): number {
  return Math.min(...signal.range.map((end) => end * factor + offset));
}

/** A signal and a value for it that the bits can hold, but the DBC forbids. */
function forbiddenValue({ analogues, length }: Message): [Analogue['signal'], number] | undefined {
  const data = Buffer.alloc(length);
  for (const { signal } of analogues) {
    for (const value of [Infinity, -Infinity]) {
      writeSignal(data, signal, value);
      const carried = readSignal(data, signal);
      const slack = Math.abs(signal.scale);
      if (carried < signal.range[0] - slack || carried > signal.range[1] + slack) return [signal, value];
    }
  }
  return undefined;
}

/** Sends each report at its own period. */
export class Reporter {
  readonly #messages: readonly Message[];
  readonly #analogues: readonly Analogue[];
  readonly #sensors: Sensors;
  readonly #dueMs = new Map<Message, number>();
  /** By CAN ID, since the pages of a message share its counter. */
  readonly #sent = new Map<number, number>();
  /** The signals that show an override and a fault. They outlast the injected fault, as the unit's latch does. */
  readonly #shownOn = new Map<Switch['role'], Switch | undefined>();

  constructor(messages: readonly Message[], random: Random) {
    this.#messages = messages;
    this.#analogues = messages.flatMap(({ analogues }) => analogues);
    this.#sensors = new Sensors(random);
    this.#shownOn.set('fault', this.#switchFor({ kind: 'unit-fault' }));
  }

  /** Refuses a fault that these reports cannot show. */
  check(fault: RigFault): void {
    const problem = this.#problemWith(fault);
    if (problem) throw new InputError(problem, { file: `--inject ${fault.kind}` });
  }

  takeDue(nowMs: number, truth: Truth, faults: readonly RigFault[]): CanFrame[] {
    for (const kind of ['override', 'unit-fault'] as const) {
      const fault = latest(faults, kind);
      if (fault) this.#shownOn.set(ROLE_OF[kind], this.#switchFor(fault));
    }
    const due = this.#messages.filter((message) => nowMs >= (this.#dueMs.get(message) ?? 0));
    return due.map((message) => {
      const dueMs = this.#dueMs.get(message) ?? nowMs;
      const periods = Math.floor((nowMs - dueMs) / message.periodMs) + 1;
      this.#dueMs.set(message, dueMs + periods * message.periodMs);
      return this.#frameOf(message, truth, faults);
    });
  }

  #switchFor({ kind, signal }: FaultOf<keyof typeof ROLE_OF>): Switch | undefined {
    const switches = switchesOf(this.#messages, ROLE_OF[kind]);
    return switches.find((each) => signal === undefined || matchWord(signal, [each.signal.name]));
  }

  #problemWith(fault: RigFault): string | undefined {
    if ('sensor' in fault) {
      const isSensed = (role?: Quantity): boolean => SENSOR_OF[role as Reading] === fault.sensor;
      if (!this.#analogues.some(({ role }) => isSensed(role)))
        return `the mapping reports no ${fault.sensor}; choose another sensor`;
      if (fault.kind === 'invalid' && !switchesOf(this.#messages, 'valid').some(({ of }) => isSensed(of)))
        return `the mapping has no validity signal for the ${fault.sensor}; add one, or inject dead`;
    }
    if (fault.kind !== 'override' && fault.kind !== 'unit-fault') return undefined;
    const shown = this.#switchFor(fault);
    const names = switchesOf(this.#messages, ROLE_OF[fault.kind]).map(({ signal }) => signal.name);
    if (!shown && fault.signal && names.length > 0)
      return `${fault.signal} is not under reports.${ROLE_OF[fault.kind]}; ${suggest(fault.signal, names)}`;
    const flaw = fault.kind === 'override' ? fault.flaw : undefined;
    const message = this.#messages.find(({ switches }) => shown && switches.includes(shown));
    if (!message)
      return (fault.signal ?? flaw) && `the mapping has no reports.${ROLE_OF[fault.kind]}; add it`;
    if (flaw === 'bad-checksum' && !message.checksum)
      return `${message.name} has no checksum; choose another signal or flaw`;
    if (flaw === 'out-of-range' && !forbiddenValue(message))
      return `no mapped quantity of ${message.name} can leave its range; choose another signal or flaw`;
    return undefined;
  }

  #frameOf(message: Message, truth: Truth, faults: readonly RigFault[]): CanFrame {
    const { id, extended, constants, switches, checksum } = message;
    const blank = Buffer.alloc(message.length);
    for (const { signal, value } of constants) writeSignal(blank, signal, value);
    // One signal may serve several switches, or a threshold and a quantity, so what is not at rest is written last.
    const resting = ({ role, on, off }: Switch): number => (role === 'valid' ? on : off);
    for (const each of switches) writeSignal(blank, each.signal, resting(each));
    this.#writeQuantities(blank, message, truth, faults);
    for (const each of switches) {
      const value = this.#isOn(each, truth, faults) ? each.on : each.off;
      if (value !== resting(each)) writeSignal(blank, each.signal, value);
    }

    const flaw = this.#flawOf(message, faults);
    const forbidden = flaw === 'out-of-range' && forbiddenValue(message);
    if (forbidden) writeSignal(blank, ...forbidden);
    const sequence = this.#sent.get(id) ?? 0;
    this.#sent.set(id, sequence + 1);
    const data = protect(message, blank, sequence);
    if (flaw === 'bad-checksum' && checksum)
      writeField(data, checksum.field, ~readField(data, checksum.field));
    return { id, extended, data };
  }

  #flawOf({ switches }: Message, faults: readonly RigFault[]): Flaw | undefined {
    const shown = this.#shownOn.get('override');
    return shown && switches.includes(shown) ? latest(faults, 'override')?.flaw : undefined;
  }

  #writeQuantities(data: Buffer, { analogues }: Message, truth: Truth, faults: readonly RigFault[]): void {
    const unsaid = new Map<Quantity, number>();
    for (const analogue of analogues) {
      const { role, signal, factor, offset } = analogue;
      const value = unsaid.get(role) ?? this.#reading(analogue, truth, faults);
      writeSignal(data, signal, (value - offset) / factor);
      unsaid.set(role, value - (readSignal(data, signal) * factor + offset));
    }
  }

  #reading(analogue: Analogue, truth: Truth, faults: readonly RigFault[]): number {
    const name = analogue.role as Reading;
    // Where speed has no sign, only the slip angle tells that the car goes backwards.
    const isSignLost = truth.speed < 0 && this.#analogues.some((a) => a.role === 'speed' && floorOf(a) >= 0);
    const seen = isSignLost
      ? { ...truth, speed: -truth.speed, slipAngle: wrapAngle(truth.slipAngle + Math.PI) }
      : truth;
    const value = this.#sensors.read(name, seen[name], faults);
    return name === 'heading' && value < floorOf(analogue) ? value + 2 * Math.PI : value;
  }

  #isOn(each: Switch, { state, gear }: Truth, faults: readonly RigFault[]): boolean {
    switch (each.role) {
      case 'enabled':
        return state === 'engaged';
      case 'override':
        return (
          each === this.#shownOn.get('override') && (state === 'overridden' || !!latest(faults, 'override'))
        );
      case 'fault':
        return each === this.#shownOn.get('fault') && state === 'fault';
      case 'valid':
        return !faults.some((f) => f.kind === 'invalid' && f.sensor === SENSOR_OF[each.of as Reading]);
      default:
        return gear === 'drive';
    }
  }
}
