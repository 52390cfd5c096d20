// What a unit's firmware must know of a mapping and its DBC. `python -m cilqr_shim.describe` prints it as JSON.

/** Bits as a DBC counts them: `start` is the lowest of a little-endian field, the highest of a big-endian one. */
export interface Field {
  readonly start: number;
  readonly length: number;
  readonly bigEndian: boolean;
}

export interface Signal extends Field {
  /** Message.Signal */
  readonly name: string;
  readonly type: 'unsigned' | 'signed' | 'float';
  readonly scale: number;
  readonly offset: number;
  /** What the DBC allows, in its own unit. */
  readonly range: readonly [number, number];
}

export type Quantity =
  | 'throttle'
  | 'brake'
  | 'acceleration'
  | 'speed'
  | 'steeringWheelAngle'
  | 'curvature'
  | 'yawRate'
  | 'x'
  | 'y'
  | 'heading'
  | 'slipAngle';

/** The quantity, SI and left positive, is value · factor + offset. Reports of one quantity in a message add up. */
export interface Analogue {
  readonly role: Quantity;
  readonly signal: Signal;
  readonly factor: number;
  readonly offset: number;
}

/** A signal that is `on` while its role holds, and otherwise `off`. `gear` holds in drive. */
export interface Switch {
  readonly role: 'enable' | 'clear' | 'gear' | 'enabled' | 'override' | 'fault' | 'valid';
  readonly signal: Signal;
  readonly on: number;
  readonly off: number;
  /** What a `valid` vouches for. */
  readonly of?: Quantity;
}

/** A signal with one value. A multiplexer is one that selects the message's other signals. */
export interface Constant {
  readonly signal: Signal;
  readonly value: number;
  readonly isMultiplexer?: boolean;
}

/** Counts through `cycle` values from `first`. */
export interface Counter {
  readonly field: Field;
  readonly first: number;
  readonly cycle: number;
  readonly complement?: Field;
}

export type Algorithm =
  | { readonly kind: 'sum' | 'xor' }
  | {
      readonly kind: 'crc';
      readonly polynomial: number;
      readonly reflectIn: boolean;
      readonly reflectOut: boolean;
    };

export type Checksum = Algorithm & {
  readonly field: Field;
  readonly initial: number;
  readonly finalXor: number;
  /** In order: the index of a byte of the frame, with the checksum at zero; or a table that the counter indexes. */
  readonly over: readonly (number | readonly number[])[];
};

/** A message, or one page of a multiplexed message. */
export interface Message {
  readonly name: string;
  readonly id: number;
  readonly extended: boolean;
  /** Bytes. */
  readonly length: number;
  readonly periodMs: number;
  readonly analogues: readonly Analogue[];
  readonly switches: readonly Switch[];
  readonly constants: readonly Constant[];
  readonly counter?: Counter;
  readonly checksum?: Checksum;
}

export interface Description {
  readonly steeringRatio: number;
  /** The time constant of the unit's speed loop, s. */
  readonly speedLag?: number;
  readonly commands: readonly Message[];
  readonly reports: readonly Message[];
}

export function switchesOf(messages: readonly Message[], role: Switch['role']): Switch[] {
  return messages.flatMap(({ switches }) => switches).filter((each) => each.role === role);
}
