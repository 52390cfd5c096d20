import { Bench } from '../../../src/stand-in/can/bench.js';
import { withProtection } from '../../../src/stand-in/can/e2e.js';

export function commandFrames(counter, { enable = true, steeringEnable = enable, throttle = 0.2 } = {}) {
  const pedals = Buffer.from([0, 0, 0, Number(enable), 0, 0, 0, 0]);
  pedals.writeUInt16LE(throttle * 2000, 4);
  const steering = Buffer.from([0, 0, 0, Number(steeringEnable), 0, 0, 0, 0]);
  return [
    withProtection({ id: 0x110, data: pedals }, counter),
    withProtection({ id: 0x111, data: steering }, counter),
  ];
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
