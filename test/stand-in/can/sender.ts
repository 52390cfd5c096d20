import { Bench } from '../../../src/stand-in/can/bench.js';
import { BUILT_IN } from '../../../src/stand-in/can/built-in.js';
import { hasIdOf, readSignal } from '../../../src/stand-in/can/frame.js';
import { isIntact, protect } from '../../../src/stand-in/can/protection.js';

const messageOf = ({ id }) => [...BUILT_IN.commands, ...BUILT_IN.reports].find((each) => each.id === id);
export const hasValidCrc = (frame) => isIntact(messageOf(frame), frame.data);
export const withProtection = (frame, count) => ({
  ...frame,
  data: protect(messageOf(frame), frame.data, count),
});

export function commandFrames(
  counter,
  { enable = true, steeringEnable = enable, throttle = 0.2, angle = 0 } = {},
) {
  const pedals = Buffer.from([0, 0, 0, Number(enable), 0, 0, 0, 0]);
  pedals.writeUInt16LE(throttle * 2000, 4);
  const steering = Buffer.from([0, 0, 0, Number(steeringEnable), 0, 0, 0, 0]);
  steering.writeInt16LE(angle * 2000, 4);
  return [
    withProtection({ id: 0x110, data: pedals }, counter),
    withProtection({ id: 0x111, data: steering }, counter),
  ];
}

/** The last that the frames say: quantities by their roles, and switches by their signals' names. */
export function heard({ reports }, frames) {
  const said = {};
  for (const frame of frames) {
    const { analogues, switches } = reports.find((message) => hasIdOf(message, frame));
    for (const { role, signal, factor } of analogues) said[role] = readSignal(frame.data, signal) * factor;
    for (const { signal } of switches) said[signal.name] = readSignal(frame.data, signal);
  }
  return said;
}

/** A bench on a virtual clock, with a sender that counts properly. */
export function benchWithSender(options = {}) {
  const events = [];
  const bench = new Bench({ speed: 15, onEvent: (event) => events.push(event), ...options });
  let counter = 0;
  const repeat = (cycles, step) => Array.from({ length: cycles }, step).flat();
  /** Returns the feedback. `alter` stands between the sender and the bench. */
  const send = (cycles, command = {}, alter = (frames) => frames) =>
    repeat(cycles, () => {
      for (const frame of alter(commandFrames(counter++, command))) bench.receive(frame);
      return bench.advance();
    });
  return {
    bench,
    events,
    send,
    wait: (cycles) => repeat(cycles, () => bench.advance()),
    engage: () => [...send(1, { enable: false }), ...send(1)],
    state: () => bench.inspect().state,
  };
}
