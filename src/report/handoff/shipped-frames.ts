import { clamp } from '../../math/scalar.js';
import type { LoggedFrame } from './can-logs.js';
import type { BusCommand } from './playback.js';

// The two command messages of cilqr.dbc. The tests decode them with that file.
const PEDAL_COMMAND = 0x110;
const STEERING_COMMAND = 0x111;
const RESOLUTION = 5e-4; // of a pedal, and in rad of the steering wheel
const MOST_STEERING_WHEEL_ANGLE = 16; // rad
const STEERING_RATIO = 15;

/** One byte of CRC-16/CCITT, with x¹⁶ + x¹² + x⁵ + 1 applied as three shifts. */
function crcStep(crc: number, byte: number): number {
  let top = (crc >> 8) ^ byte;
  top ^= top >> 4;
  return ((crc << 8) ^ (top << 12) ^ (top << 5) ^ top) & 0xffff;
}

/** AUTOSAR E2E profile 5, with the CAN ID as the data ID. */
function frameOf({ time, enable }: BusCommand, id: number, counter: number, payload: number): LoggedFrame {
  const data = Buffer.from([0, 0, counter, Number(enable), 0, 0, 0, 0]);
  data.writeUInt32LE(payload, 4);
  data.writeUInt16LE([...data.subarray(2), id & 0xff, id >> 8].reduce(crcStep, 0xffff), 0);
  return { time, id, extended: false, data };
}

export async function* shippedFrames(commands: AsyncIterable<BusCommand>): AsyncGenerator<LoggedFrame> {
  const raw = (value: number): number => Math.round(value / RESOLUTION);
  let counter = 0;
  for await (const command of commands) {
    const { throttle, brake, wheelAngle } = command;
    const angle = clamp(STEERING_RATIO * wheelAngle, -MOST_STEERING_WHEEL_ANGLE, MOST_STEERING_WHEEL_ANGLE);
    yield frameOf(command, PEDAL_COMMAND, counter, raw(throttle) | (raw(brake) << 12));
    yield frameOf(command, STEERING_COMMAND, counter, raw(angle) & 0xffff);
    counter = (counter + 1) & 0xff;
  }
}
