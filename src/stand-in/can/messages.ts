import { clamp } from '../../math/scalar.js';
import type { CarState, Controls } from './car.js';

// The layout of cilqr.dbc, written out as a unit's firmware would have it. The tests hold the two together.
export const PEDAL_COMMAND = 0x110;
export const STEERING_COMMAND = 0x111;
export const FRAME_BYTES = 8;

/** A classic CAN data frame. */
export interface CanFrame {
  readonly id: number;
  /** Whether the ID has 29 bits, not 11. */
  readonly extended?: boolean;
  readonly data: Buffer;
}

export interface Feedback extends Controls, CarState {
  readonly enabled: boolean;
  readonly override: boolean;
  readonly fault: boolean;
}

/** Little-endian. */
type Signal = readonly [start: number, bits: number, scale: number, signed?: 'signed'];
type Layout = Readonly<Partial<Record<keyof Feedback, Signal>>>;

const ENABLE: Signal = [24, 1, 1];
const THROTTLE: Signal = [32, 12, 5e-4];
const BRAKE: Signal = [44, 12, 5e-4];
const STEERING_WHEEL_ANGLE: Signal = [32, 16, 5e-4, 'signed'];

const FEEDBACK: readonly (readonly [id: number, layout: Layout])[] = [
  [
    0x210,
    {
      enabled: [24, 1, 1],
      override: [25, 1, 1],
      fault: [26, 1, 1],
      throttle: [28, 10, 1e-3],
      brake: [38, 10, 1e-3],
      steeringWheelAngle: [48, 16, 5e-4, 'signed'],
    },
  ],
  [0x211, { speed: [24, 20, 1e-4], yawRate: [44, 20, 1e-5, 'signed'] }],
  [0x212, { x: [24, 32, 1e-3, 'signed'] }],
  [0x213, { y: [24, 32, 1e-3, 'signed'] }],
  [0x214, { heading: [24, 20, 1e-5, 'signed'], slipAngle: [44, 20, 1e-5, 'signed'] }],
];

function read(data: Buffer, [start, bits, scale, signed]: Signal): number {
  const shifted = data.readBigUInt64LE() >> BigInt(start);
  return scale * Number(signed ? BigInt.asIntN(bits, shifted) : BigInt.asUintN(bits, shifted));
}

/** The signal's bits in their place. A value out of range saturates. */
function placed(value: number, [start, bits, scale, signed]: Signal): bigint {
  const lowest = signed ? -(2 ** (bits - 1)) : 0;
  const raw = clamp(Math.round(value / scale), lowest, lowest + 2 ** bits - 1);
  return BigInt.asUintN(bits, BigInt(raw)) << BigInt(start);
}

export function isEnabled(command: Buffer): boolean {
  return read(command, ENABLE) === 1;
}

export function commandedControls(pedals: Buffer, steering: Buffer): Controls {
  return {
    throttle: read(pedals, THROTTLE),
    brake: read(pedals, BRAKE),
    steeringWheelAngle: read(steering, STEERING_WHEEL_ANGLE),
  };
}

/** With the counter and the CRC left at zero. */
export function feedbackFrames(feedback: Feedback): CanFrame[] {
  return FEEDBACK.map(([id, layout]) => {
    let word = 0n;
    for (const [name, signal] of Object.entries(layout)) {
      word |= placed(Number(feedback[name as keyof Feedback]), signal);
    }
    const data = Buffer.alloc(FRAME_BYTES);
    data.writeBigUInt64LE(word);
    return { id, data };
  });
}
