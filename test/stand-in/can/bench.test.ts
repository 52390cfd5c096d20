import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { benchWithSender, hasValidCrc, withProtection } from './sender.js';

const FRAMES_PER_CYCLE = 5;

const corrupt = (frames) =>
  frames.map((frame) => ({ ...frame, data: frame.data.map((byte, i) => (i ? byte : ~byte)) }));
const lose = () => [];

function engaged(options) {
  const rig = benchWithSender(options);
  rig.engage();
  return rig;
}

describe('engagement', () => {
  test('a driver holds the start speed and heading until then', () => {
    const { bench, wait } = benchWithSender({ x: 5, y: -2, heading: Math.PI / 2, speed: 25 });
    wait(1000);
    const { x, y, speed, state } = bench.inspect();
    expect(state).toBe('standby');
    expect(speed).toBeCloseTo(25, 1);
    expect(x).toBeCloseTo(5, 3);
    expect(y).toBeCloseTo(248, 0);
  });

  test('takes an edge of both enables', () => {
    const { bench, send, state } = benchWithSender();
    send(20);
    expect(state()).toBe('standby');
    send(1, { steeringEnable: false });
    send(20);
    expect(state()).toBe('standby');
    send(1, { enable: false, steeringEnable: true });
    send(1);
    expect(bench.inspect()).toMatchObject({ state: 'engaged', throttle: 0.2, brake: 0 });
  });

  test('an edge across a time-out is none', () => {
    const { send, wait, state } = benchWithSender();
    send(3, { enable: false });
    wait(11);
    send(20);
    expect(state()).toBe('standby');
  });

  test('frames with 29-bit IDs are not commands', () => {
    const { send, state } = benchWithSender();
    send(1, { enable: false });
    send(3, {}, (frames) => frames.map((frame) => ({ ...frame, extended: true })));
    expect(state()).toBe('standby');
  });

  test('once disengaged, the car is stopped and held, and only two new edges engage it again', () => {
    const { bench, events, send, engage, state } = engaged();
    send(1, { steeringEnable: false });
    send(600);
    const { x } = bench.inspect();
    send(100);
    expect(bench.inspect()).toMatchObject({ state: 'standby', speed: 0, x, throttle: 0, brake: 0.3 });
    engage();
    expect(state()).toBe('engaged');
    expect(events.map(({ what }) => what)).toEqual(['engaged', 'standby', 'standing', 'engaged']);
  });
});

describe('supervision', () => {
  test('times out after 100 ms and no sooner', () => {
    const { bench, send, state } = engaged();
    send(9, {}, lose);
    send(1);
    send(10, {}, lose);
    expect(state()).toBe('engaged');
    send(1, {}, lose);
    expect(bench.inspect()).toMatchObject({ state: 'fault', fault: 'time-out', throttle: 0 });
  });

  test('one command does not keep the other alive', () => {
    const { bench, send } = engaged();
    send(11, {}, ([pedals]) => [pedals]);
    expect(bench.inspect().fault).toBe('time-out');
  });

  test('drops four bad frames in a row, and faults on the fifth', () => {
    const { bench, send, state } = engaged();
    send(4, { throttle: 1 }, corrupt);
    expect(bench.inspect()).toMatchObject({ state: 'engaged', throttle: 0.2, rejectedFrames: 8 });
    send(1);
    send(4, {}, corrupt);
    expect(state()).toBe('engaged');
    send(1, {}, corrupt);
    expect(bench.inspect().fault).toBe('bad CRC');
  });

  test('the counter may wrap, and a jump costs one frame', () => {
    const { bench, send } = engaged();
    send(600);
    expect(bench.inspect().rejectedFrames).toBe(0);
    send(20, {}, (frames) => frames.map((frame) => withProtection(frame, frame.data[2] + 100)));
    expect(bench.inspect()).toMatchObject({ state: 'engaged', rejectedFrames: 2 });
  });

  test('a stall of the host moves the car on, with one report and no time-out', () => {
    const { bench, send, state } = engaged();
    const before = bench.inspect();
    expect(bench.advance(50)).toHaveLength(FRAMES_PER_CYCLE);
    expect(bench.inspect().x - before.x).toBeCloseTo(0.5 * before.speed, 0);
    send(1);
    expect(state()).toBe('engaged');
  });

  test('no sequence of events gives throttle outside the engaged state, or undoes a latch', () => {
    const events = {
      enable: (rig) => rig.send(1),
      disable: (rig) => rig.send(1, { enable: false }),
      half: (rig) => rig.send(1, { steeringEnable: false }),
      corrupt: (rig) => rig.send(2, {}, corrupt),
      lose: (rig) => rig.send(4, {}, lose),
      stall: (rig) => rig.bench.advance(5),
      override: (rig) => {
        rig.bench.inject({ kind: 'override' });
        rig.wait(1);
      },
    };
    const names = fc.array(fc.constantFrom('enable', 'disable', ...Object.keys(events)), { maxLength: 30 });
    const property = fc.property(names, (sequence) => {
      const rig = engaged({ speed: 0 });
      for (const name of sequence) {
        const before = rig.state();
        events[name](rig);
        const { state, throttle } = rig.bench.inspect();
        if (state !== 'engaged') expect(throttle).toBe(0);
        if (before === 'fault' || before === 'overridden') expect(state).toBe(before);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });
});

describe('injection', () => {
  test.each([
    [{ kind: 'silence' }, 'fault', 'time-out', 0.11],
    [{ kind: 'loss', probability: 1 }, 'fault', 'time-out', 0.11],
    [{ kind: 'delay', seconds: 0.2 }, 'fault', 'time-out', 0.11],
    [{ kind: 'corruption', probability: 1 }, 'fault', 'bad CRC', 0.05],
    [{ kind: 'frozen-counter' }, 'fault', 'bad counter', 0.06],
    [{ kind: 'override' }, 'overridden', undefined, 0],
  ])('%o latches %s (%s) and stops the car', (injected, state, fault, lag) => {
    const { bench, events, send, wait, engage } = benchWithSender({ faults: [{ ...injected, after: 1 }] });
    wait(200);
    engage();
    send(700);
    engage();
    expect(bench.inspect()).toMatchObject({ state, fault, speed: 0, throttle: 0 });
    expect(events.map(({ what }) => what)).toEqual(['engaged', state, 'standing']);
    expect(events[1].time - events[0].time).toBeCloseTo(1 + lag, 6);
  });

  test('20 ms of delay and 2% of loss and corruption are borne for a minute', () => {
    const faults = [
      { kind: 'delay', seconds: 0.02 },
      { kind: 'loss', probability: 0.02, after: 0 },
      { kind: 'corruption', probability: 0.02, after: 0 },
    ];
    const { send, state } = engaged({ faults });
    const feedback = send(6000);
    expect(state()).toBe('engaged');
    expect(feedback.length / (6000 * FRAMES_PER_CYCLE)).toBeCloseTo(0.98, 2);
    expect(feedback.filter(hasValidCrc).length / feedback.length).toBeCloseTo(0.98, 2);
  });

  test('a delay holds each direction back by its length', () => {
    const { events, engage, send } = benchWithSender({ faults: [{ kind: 'delay', seconds: 0.03 }] });
    expect([...engage(), ...send(1)]).toEqual([]);
    expect(send(1).map(({ data }) => data[2])).toEqual([0, 0, 0, 0, 0]);
    send(5);
    expect(events).toEqual([{ time: 0.05, what: 'engaged' }]);
  });

  test('a fault in one direction spares the other', () => {
    const frozen = engaged({ faults: [{ kind: 'frozen-counter', direction: 'feedback' }] });
    const feedback = frozen.send(50);
    expect(frozen.state()).toBe('engaged');
    expect(feedback.every(hasValidCrc)).toBe(true);
    expect(new Set(feedback.map(({ data }) => data[2])).size).toBe(1);

    const deaf = engaged({ faults: [{ kind: 'silence', direction: 'commands' }] });
    expect(deaf.send(50)).toHaveLength(50 * FRAMES_PER_CYCLE);
    expect(deaf.state()).toBe('standby');
  });

  test('the seed decides which frames are lost', () => {
    const feedback = (seed) =>
      benchWithSender({ seed, faults: [{ kind: 'loss', probability: 0.3 }] }).wait(20);
    expect(feedback(4)).toEqual(feedback(4));
    expect(feedback(4)).not.toEqual(feedback(5));
  });
});
