import { describe, expect, it } from 'vitest';
import { calibrate } from '../../../src/calibration/calibrate.js';
import { builtinDriver } from '../../../src/loop/drivers.js';
import { recordedRun } from '../../../src/report/run/recorded-run.js';
import { loadDraft } from '../../../src/scenario/load.js';
import { CanSimulator } from '../../../src/simulator/can/can-simulator.js';
import { externalFarEnd } from '../../../src/simulator/can/far-end.js';
import { speedOf } from '../../../src/vehicle/state.js';
import { scenario } from '../../support/scenarios.js';
import { scratchFile } from '../../support/scratch.js';
import { VirtualGateway } from './virtual-gateway.js';

const CRUISE = { ego: { speed: 20 }, duration: 2 };
const newFarEnd = () => externalFarEnd({ interface: 'virtual', channel: '0' }, true);

function simulatorOn(gateway, { mode = 'engage', farEnd = newFarEnd(), oversleep = 0 } = {}) {
  const sleep = async (seconds) => gateway.pass(seconds > 0 ? seconds + oversleep : 0);
  return new CanSimulator({ farEnd, mode, connect: async () => gateway, sleep });
}

/** `onTick` runs between a tick's frame and its command, so time that passes in it is planning time. */
async function drive(source, gateway, { onTick, signal, driver = builtinDriver('cruise'), ...options } = {}) {
  const file =
    typeof source === 'string' ? source : scratchFile('case.json', JSON.stringify(scenario(source)));
  const ticks = [];
  const result = await recordedRun({
    draft: loadDraft(file),
    layers: [],
    driver,
    simulator: simulatorOn(gateway, options),
    signal,
    onTick(tick) {
      ticks.push({ ...tick, clock: gateway.now, truth: { ...gateway.model.motion } });
      onTick?.(tick);
    },
  });
  return { result, ticks, states: result.simulator.bus.changes.map(({ to }) => to) };
}

describe('time zero', () => {
  it("finds the car at the scenario's start, wherever it stood and however it pointed", async () => {
    const gateway = new VirtualGateway({ speed: 0, x: 812, y: -77, heading: 2.9 });
    const { result, ticks, states } = await drive(CRUISE, gateway);
    expect(result.verdict).toBe('pass');
    expect(ticks[0]).toMatchObject({ time: 0, ego: { x: 0, y: 0, vy: expect.closeTo(0, 9) } });
    expect(Math.abs(ticks[0].ego.vx - 20)).toBeLessThan(0.1);
    expect(ticks.at(-1).ego).toMatchObject({ x: expect.closeTo(40, 0), y: expect.closeTo(0, 1) });
    expect(states).toEqual(['engaged', 'safe-stop']);
    expect(result.simulator.bus.changes[0].time).toBeLessThan(-8);
    expect(result.simulator.bus.changes[1].time).toBeCloseTo(2);
    expect(result.simulator.bus.standing).toBe(true);
  });

  it("finds it turning at a curve's rate, and hands over without a jump", async () => {
    const road = { lanes: 1, laneWidth: 3.5, segments: [{ length: 300, turn: 'left', radius: 200 }] };
    const gateway = new VirtualGateway({ speed: 25 });
    const { result, ticks } = await drive({ ...CRUISE, road }, gateway);
    expect(ticks[0].ego.yawRate).toBeCloseTo(0.1, 2);
    expect(Math.abs(result.finalLaneOffset)).toBeLessThan(0.05);
    const before = gateway.commands.findLast(({ time }) => time < ticks[0].clock);
    expect(Math.abs(ticks[0].command.steer - before.steer)).toBeLessThan(0.003);
    expect(Math.abs(ticks[0].command.throttle - before.throttle)).toBeLessThan(0.02);
  });

  it('never comes for a car that cannot get there, which is stopped', async () => {
    const gateway = new VirtualGateway({ speed: 5 });
    gateway.command = () => ({ time: gateway.now });
    gateway.engage = () => gateway.change('engaged', 'request', '');
    const { result, ticks, states } = await drive(CRUISE, gateway);
    expect(result.reasons[0]).toMatch(/did not settle at the scenario's start, 20.0 m\/s/);
    expect([ticks, states]).toEqual([[], ['engaged', 'safe-stop']]);
  });
});

describe('the clock', () => {
  it('does not drift in a minute of late timers and slow plans', async () => {
    const gateway = new VirtualGateway();
    const options = { oversleep: 0.007, onTick: () => gateway.pass(0.013) };
    const { result, ticks } = await drive({ ...CRUISE, duration: 60 }, gateway, options);
    expect(ticks).toHaveLength(1201);
    expect(ticks.at(-1).clock - ticks[0].clock).toBeCloseTo(60, 6);
    expect(result.realTime).toMatchObject({ ticks: 1200, missedDeadlines: 0 });
    expect(result.realTime.feedbackToCommandMs.p50).toBeCloseTo(15, 0);
  });

  it("counts a missed deadline, drops no tick, and shows the car as it was at the late tick's instant", async () => {
    const gateway = new VirtualGateway();
    const { result, ticks } = await drive(CRUISE, gateway, {
      onTick: ({ time }) => time === 1 && gateway.pass(0.08),
    });
    expect(result.realTime.missedDeadlines).toBe(1);
    expect(result.realTime.periodJitterMs.max).toBeCloseTo(30, 0);
    expect(ticks.map(({ time }) => Math.round(time * 20))).toEqual([...Array(41).keys()]);
    expect(ticks[21].clock - ticks[0].clock).toBeCloseTo(1.08);
    expect(ticks[21].ego.x - ticks[20].ego.x).toBeCloseTo(1, 2);
    expect(ticks[22].clock - ticks[0].clock).toBeCloseTo(1.1);
  });

  it('stops the car when every plan takes longer than a tick', async () => {
    const gateway = new VirtualGateway();
    const { result } = await drive(CRUISE, gateway, { onTick: () => gateway.pass(0.07) });
    expect(result.reasons).toEqual([expect.stringMatching(/fell 0.25 s behind the clock/)]);
    expect(gateway.speed).toBeLessThan(0.02);
  });
});

describe('latency', () => {
  it('is taken out of the frames and added to the plans', async () => {
    const driver = builtinDriver();
    const { result, ticks } = await drive('paper-three-cars', new VirtualGateway({ delay: 3 }), { driver });
    expect(result.minClearance).toBeGreaterThan(0.3);
    const { ego, truth } = ticks.reduce((a, b) => (b.ego.yawRate > a.ego.yawRate ? b : a));
    const turnedInTransit = 0.03 * ego.yawRate;
    expect(Math.abs(ego.heading - truth.heading)).toBeLessThan(turnedInTransit / 5);

    const prompt = await drive('paper-three-cars', new VirtualGateway(), { driver });
    expect(ticks[40].plan.startTime - prompt.ticks[40].plan.startTime).toBeCloseTo(0.03, 6);
  });
});

describe('the warm-up', () => {
  it('ends before the gateway is reached, and shows other drivers other traffic', async () => {
    const gateway = new VirtualGateway();
    const seen = [];
    const create = (task) => {
      const driver = builtinDriver('cruise').create(task);
      const record = { names: new Set(), online: gateway.calls.length > 0 };
      seen.push(record);
      return {
        plan(situation) {
          for (const { id } of situation.actors) record.names.add(id);
          return driver.plan(situation);
        },
      };
    };
    const traffic = [{ id: 'scripted', lane: 1, ahead: 30, speed: 20 }];
    await drive({ ...CRUISE, traffic }, gateway, { driver: { name: 'spy', create } });
    // The run's own driver is made before the gateway is reached too, since a moving car could not wait for it.
    expect(seen.pop()).toEqual({ names: new Set(['scripted']), online: false });
    expect(seen.length).toBeGreaterThan(0);
    for (const { names, online } of seen) expect([names.has('scripted'), online]).toEqual([false, false]);
  });
});

describe('an early end', () => {
  it('follows an override, and no later run engages', async () => {
    const [gateway, farEnd] = [new VirtualGateway(), newFarEnd()];
    const onTick = ({ time }) =>
      time === 1 && gateway.change('overridden', 'override', 'The driver took over.');
    const { result, ticks } = await drive(CRUISE, gateway, { farEnd, onTick });
    expect(result).toMatchObject({
      error: 'simulator',
      reasons: [expect.stringMatching(/overridden.*took over/)],
    });
    expect(ticks).toHaveLength(21);

    const next = new VirtualGateway();
    expect((await drive(CRUISE, next, { farEnd })).result.reasons[0]).toMatch(
      /Not engaging again.*took over/,
    );
    expect(next.calls).toEqual([]);
  });

  it('names the override, if the unit drops out before it tells of one', async () => {
    const gateway = new VirtualGateway();
    const pass = gateway.pass.bind(gateway);
    let overrideAt = Infinity;
    gateway.pass = (seconds) => {
      pass(seconds);
      if (gateway.now > overrideAt && gateway.state === 'fault')
        gateway.change('overridden', 'override', 'The driver took over.');
    };
    const onTick = ({ time }) => {
      if (time !== 1) return;
      gateway.change('fault', 'unit-disabled', 'The unit dropped out.');
      overrideAt = gateway.now + 0.2;
    };
    expect((await drive(CRUISE, gateway, { onTick })).result.reasons).toEqual([
      expect.stringMatching(/took over/),
    ]);
  });

  it('follows Ctrl-C, and the car stands before the result is given', async () => {
    const [gateway, interrupt] = [new VirtualGateway(), new AbortController()];
    const options = { signal: interrupt.signal, onTick: ({ time }) => time === 1 && interrupt.abort() };
    const { result } = await drive(CRUISE, gateway, options);
    expect(result).toMatchObject({ error: 'interrupted', simulator: { bus: { standing: true } } });
  });

  it('is an error too if only the final stop goes unseen', async () => {
    const gateway = new VirtualGateway();
    const onTick = ({ time }) => Object.assign(gateway, { isBroken: time === 2 });
    const { result } = await drive(CRUISE, gateway, { onTick });
    expect(result).toMatchObject({
      error: 'simulator',
      reasons: [expect.stringMatching(/not seen to stand/)],
    });
  });

  it.each([
    [{ silent: true }, /reports did not arrive within 5 s/],
    [{ refusals: Array(1000).fill('The driver is braking.') }, /The driver is braking/],
  ])('comes without engaging when the car is not ready: %#', async (trouble, reason) => {
    const { result, states } = await drive(CRUISE, Object.assign(new VirtualGateway(), trouble));
    expect(result.reasons).toEqual([expect.stringMatching(reason)]);
    expect(states).toEqual([]);
  });
});

it('plans without engaging in shadow mode, and ends when the reports do', async () => {
  const gateway = new VirtualGateway({ speed: 12 });
  const onTick = ({ time }) => Object.assign(gateway, { silent: time >= 1 });
  const { result, ticks } = await drive(CRUISE, gateway, { mode: 'shadow', onTick });
  expect(gateway.calls).not.toContain('engage');
  expect(speedOf(ticks[20].ego)).toBeCloseTo(12, 1);
  expect(result.reasons).toEqual([expect.stringMatching(/no valid report/)]);
  expect(result.simulator.note).toMatch(/ASSUMES the built-in sedan.*Shadow mode/);
});

it('calibrates a car that is moving at first, and leaves it standing', async () => {
  const gateway = new VirtualGateway({ speed: 8 });
  const { profile } = await calibrate(simulatorOn(gateway), { maxSpeed: 12 });
  expect(profile.wheelbase).toBeCloseTo(2.9, 0);
  expect(profile.steering.gains[0]).toBeCloseTo(0.6, 1);
  expect(gateway.speed).toBeLessThan(0.02);
});
