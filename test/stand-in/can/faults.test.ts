import { describe, expect, test } from 'vitest';
import { parseFault } from '../../../src/cli/options/rig-faults.js';
import { BUILT_IN } from '../../../src/stand-in/can/built-in.js';
import { benchWithSender, hasValidCrc, heard } from './sender.js';

/** Engaged at 15 m/s, in a left turn. */
function turning(options = {}) {
  const rig = benchWithSender(options);
  rig.engage();
  const drive = (cycles) => rig.send(cycles, { angle: 0.5 });
  drive(50);
  const inject = (text) => rig.bench.inject(parseFault(text));
  const step = () => ({ said: heard(BUILT_IN, drive(1)), truth: rig.bench.inspect() });
  return { ...rig, drive, inject, step };
}

describe('a sensor', () => {
  test.each([
    ['dead:speed', 'speed', () => 0],
    ['inverted:yaw-rate', 'yawRate', (truth) => -truth],
    ['offset=0.25:steering', 'steeringWheelAngle', (truth) => truth + 0.25],
    ['offset=-2:pose', 'y', (truth) => truth - 2],
    ['offset=-2:pose', 'x', (truth) => truth],
    ['inverted:pose', 'heading', (truth) => -truth],
    ['stuck:pose', 'x', (_, first) => first],
  ])('with %s misreads %s alone, and recovers', (fault, name, misread) => {
    const { inject, drive, step } = turning();
    inject(`${fault}+0.2`);
    const first = step().truth[name];
    drive(17);
    const during = step();
    expect(during.said[name]).toBeCloseTo(misread(during.truth[name], first), 2);
    expect(during.said.throttle).toBe(0.2);
    const after = step();
    expect(after.said[name]).toBeCloseTo(after.truth[name], 2);
  });

  test.each([
    ['glitch:speed', (truth) => -truth],
    ['glitch=3:speed', () => 3],
  ])('with %s errs in one report', (fault, error) => {
    const { inject, step } = turning();
    inject(fault);
    const [first, second] = [step(), step()];
    expect(first.said.speed - first.truth.speed).toBeCloseTo(error(first.truth.speed), 3);
    expect(second.said.speed).toBeCloseTo(second.truth.speed, 3);
  });

  test('has the stated noise, which the seed decides and the truth lacks', () => {
    const record = (options) => Array.from({ length: 600 }, turning(options).step);
    const faults = [{ kind: 'noise' }];
    const steps = record({ faults });
    const deviations = { speed: 0.05, yawRate: 0.005, steeringWheelAngle: 0.00175, y: 0.02, heading: 0.002 };
    for (const [name, deviation] of Object.entries(deviations)) {
      const squares = steps.reduce((sum, { said, truth }) => sum + (said[name] - truth[name]) ** 2, 0);
      expect(Math.abs(Math.sqrt(squares / steps.length) / deviation - 1), name).toBeLessThan(0.12);
    }
    const other = turning({ faults, seed: 2 }).step();
    expect(turning({ faults }).step()).toEqual(steps[0]);
    expect(other.truth).toEqual(steps[0].truth);
    expect(other.said).not.toEqual(steps[0].said);
  });
});

describe('the car', () => {
  test('in reverse starts from a stand and goes backwards, which an unsigned speed hides', () => {
    const { drive, step } = turning({ faults: [{ kind: 'reverse' }] });
    drive(200);
    const { said, truth } = step();
    expect(truth.speed).toBeLessThan(-1);
    expect(said.speed).toBeCloseTo(-truth.speed, 3);
    expect(Math.abs(said.slipAngle)).toBeGreaterThan(3);
  });

  test('in neutral slows in spite of the throttle', () => {
    const { bench, inject, send } = turning();
    const { speed } = bench.inspect();
    inject('neutral');
    send(100, { throttle: 1 });
    expect(bench.inspect().speed).toBeLessThan(speed);
  });

  test('with dead actuators neither brakes nor straightens', () => {
    const { bench, inject, send } = turning();
    inject('no-brake');
    inject('no-steering');
    send(100, { enable: false });
    expect(bench.inspect().speed).toBeGreaterThan(14);
    send(1);
    expect(bench.inspect()).toMatchObject({ state: 'engaged', steeringWheelAngle: 0.5 });
  });

  test('may coast once disabled, though a driver who takes over still brakes', () => {
    const { bench, inject, send } = turning({ whenDisabled: 'coast' });
    send(10, { enable: false });
    expect(bench.inspect()).toMatchObject({ state: 'standby', throttle: 0, brake: 0 });
    inject('override');
    send(1);
    expect(bench.inspect().brake).toBe(0.3);
  });
});

describe('the unit', () => {
  test('shows an override in a frame with a bad checksum, or a value out of range', () => {
    const { inject, drive } = turning();
    inject('override=bad-checksum');
    const frames = drive(1);
    expect(frames.map(hasValidCrc)).toEqual([false, true, true, true, true]);
    expect(heard(BUILT_IN, frames)['Status.Override']).toBe(1);
    inject('override=out-of-range');
    expect(heard(BUILT_IN, drive(1))).toMatchObject({
      'Status.Override': 1,
      throttle: expect.closeTo(1.023),
    });
  });

  test('latches a fault of its own', () => {
    const { inject, drive, step } = turning();
    inject('unit-fault+0.05');
    drive(20);
    expect(step()).toMatchObject({
      said: { 'Status.Fault': 1 },
      truth: { state: 'fault', fault: 'injected' },
    });
  });

  test('rides out a short outage of the bus', () => {
    const { inject, drive, state } = turning();
    inject('silence+0.06');
    expect(drive(5)).toEqual([]);
    expect(drive(20)).toHaveLength(100);
    expect(state()).toBe('engaged');
  });

  test.each([
    ['invalid:speed', 'no validity signal for the speed'],
    ['override:Status.Overide', 'did you mean "Status.Override"'],
  ])('refuses %s, which its reports cannot show', (fault, cure) => {
    expect(() => turning().inject(fault)).toThrow(cure);
  });
});
