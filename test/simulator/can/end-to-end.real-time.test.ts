import { readFileSync } from 'node:fs';
import { beforeAll, describe, it } from 'vitest';
import { packageFile } from '../../../src/input/package-files.js';
import { CAN_PYTHON } from '../../../src/simulator/can/gateway.js';
import { pythonEnvironment } from '../../../src/simulator/link/python-environment.js';
import { askPython, noPython, SHIPPED_DBC } from '../../support/can-python.js';
import { checkForStall, eventually, isRunning, openRig, RETRY_ON_STALL, startBridge } from './bridge.js';

const SLOW = 4; // m/s, from which a stop is short
const ENDLESS = { ego: { speed: SLOW }, duration: 100 };
const BRIEF = { ego: { speed: SLOW }, duration: 1 };
const ORDINARY_END = ['engaged: request', 'safe-stop: stop'];
const FULL_LOCK = 9; // rad at the steering wheel

const options = {
  retry: RETRY_ON_STALL,
  skip: Boolean(noPython) || process.platform === 'win32',
};

/** How many rows of a trace have no equal among the frames that lie within a time-out or two of them. */
function unmatched(rows, frames, isEqual) {
  const isLogged = (row) =>
    frames.some((frame) => Math.abs(frame.time - row.time) < 0.25 && isEqual(row, frame));
  return rows.filter((row) => !isLogged(row)).length;
}

beforeAll(() => options.skip || pythonEnvironment(CAN_PYTHON));

// What needs no real process, socket or signal is in on-bench.test.ts.
// By itself, since it is long, and another's start-up is the likeliest cause of a stall.
describe('a cut-in, through the gateway, python-can and the rig', options, () => {
  it("passes the paper's three-car cut-in, and python-can and cantools read its logs to the trace", async (context) => {
    const { expect } = context;
    const bridge = startBridge(context, 'paper-three-cars');
    const children = await bridge.underWay();
    const { exitCode, stdout, result, reasons, states, ego } = await bridge.ended();
    checkForStall(reasons);
    expect([exitCode, states]).toEqual([0, ORDINARY_END]);
    expect(result.minClearance).toBeGreaterThanOrEqual(0.3);
    expect(result.realTime.ticks).toBe(160);
    expect(result.simulator).toMatchObject({
      note: expect.stringContaining('emulated'),
      bus: { standing: true, stand: { lane: 2 } },
    });
    for (const text of [stdout, readFileSync(bridge.path('report.html'), 'utf8')])
      expect(text).toMatch(/missed deadlines.*period jitter.*feedback to command.*engaged → safe-stop/s);
    expect([await isRunning(children.gateway), await isRunning(children.rig)]).toEqual([false, false]);

    const { counters, changes } = result.simulator.bus;
    for (const log of ['bus.log', 'bus.asc']) {
      const frames = await askPython('test/stand-in/can/read_log.py', SHIPPED_DBC, bridge.path(log));
      expect(frames.every(({ hasProfile5Crc }) => hasProfile5Crc)).toBe(true);
      const timeZero = frames.find(({ Enable }) => Enable).time - changes[0].time;
      const of = (name) =>
        frames
          .filter(({ message }) => message === name)
          .map((frame) => ({ ...frame, time: frame.time - timeZero }));
      expect(
        unmatched(ego, of('Motion'), (row, { YawRate }) => Math.abs(row.yaw_rate - YawRate) < 1e-6),
      ).toBe(0);
      // A command is not on the bus if a limit held it back, or a late one was overtaken by the next.
      const overtaken = result.realTime.missedDeadlines + counters.missedDeadlines;
      const commands = ego.slice(0, -1);
      const isSteer = (row, frame) => Math.abs(row.steer * FULL_LOCK - frame.SteeringWheelAngle) < 3e-4;
      const isPedal = (row, frame) =>
        Math.abs(row.throttle - frame.Throttle) + Math.abs(row.brake - frame.Brake) < 3e-4;
      expect(unmatched(commands, of('SteeringCommand'), isSteer)).toBeLessThanOrEqual(
        overtaken + counters.steerLimited,
      );
      expect(unmatched(commands, of('PedalCommand'), isPedal)).toBeLessThanOrEqual(
        overtaken + counters.throttleLimited + counters.brakeLimited,
      );
    }
  });
});

describe('the bridge on a bus', { ...options, concurrent: true }, () => {
  it("runs a suite's cases in turn, each from a stand", async (context) => {
    const { rig, can } = await openRig(context);
    const bridge = startBridge(context, [BRIEF, BRIEF], [...can, '--engage'], 'suite');
    const { exitCode, stderr } = await bridge.ended();
    checkForStall(bridge.json('summary.json').cases.flatMap(({ reasons }) => reasons));
    context.expect([exitCode, bridge.json('summary.json').totals.passed]).toEqual([0, 2]);
    context.expect(stderr).toContain('ASSUMES the built-in sedan');
    context.expect(stderr.match(/Warning: .* no limits\.distance/g)).toHaveLength(1);
    context.expect(rig.inspect().speed).toBeLessThan(0.1);
  });

  it('takes a faulty mapping for bad input', async (context) => {
    const notAMapping = packageFile('carla-scenarios/curve.yaml');
    const { exitCode, stderr } = await startBridge(context, BRIEF, ['--mapping', notAMapping]).ended();
    context.expect([exitCode, stderr]).toEqual([2, context.expect.stringMatching(/curve.yaml:\d+: /)]);
  });

  it('sends nothing in shadow mode', async (context) => {
    const { rig, can } = await openRig(context, { speed: SLOW });
    const wantsMore = { ...BRIEF, ego: { speed: SLOW, desiredSpeed: 15 } };
    const { exitCode, reasons, states, ego } = await startBridge(context, wantsMore, [
      ...can,
      '--shadow',
    ]).ended();
    checkForStall(reasons);
    context.expect([exitCode, states, ego.length]).toEqual([0, [], 21]);
    context.expect(ego.at(-1).throttle).toBeGreaterThan(0.1);
    context.expect(rig.inspect()).toMatchObject({ receivedFrames: 0, state: 'standby' });
  });

  it('ends the run on an override, with the trace so far', async (context) => {
    const { rig, can } = await openRig(context, { speed: SLOW });
    const bridge = startBridge(context, ENDLESS, [...can, '--engage']);
    await bridge.underWay();
    rig.inject({ kind: 'override' });
    const { exitCode, result, reasons, states, ego } = await bridge.ended();
    checkForStall(reasons);
    context.expect([exitCode, states[1]]).toEqual([3, 'overridden: override']);
    context.expect(result.reasons[0]).toContain(reasons[1]);
    context.expect(ego.length).toBeGreaterThan(0);
    await eventually(() => rig.inspect().speed === 0);
  });

  it('has the gateway stop the car, and then exit, when the bridge is killed', async (context) => {
    const { rig, can } = await openRig(context, { speed: SLOW });
    const bridge = startBridge(context, ENDLESS, [...can, '--engage']);
    const { gateway } = await bridge.underWay();
    process.kill(bridge.pid, 'SIGKILL');
    await eventually(async () => !(await isRunning(gateway)));
    const { state, fault, speed } = rig.inspect();
    if (fault === 'time-out') checkForStall(['The unit reports a fault.']);
    context.expect(state).toBe('standby');
    context.expect(speed).toBeLessThan(0.1);
  });

  it("has the unit's time-out stop the car when the gateway is killed", async (context) => {
    const { rig, can } = await openRig(context, { speed: SLOW });
    const bridge = startBridge(context, ENDLESS, [...can, '--engage']);
    process.kill((await bridge.underWay()).gateway, 'SIGKILL');
    const { exitCode, result, reasons } = await bridge.ended();
    checkForStall(reasons);
    context.expect(exitCode).toBe(3);
    context.expect(result.reasons.join(' ')).toMatch(/gateway .* is gone.*not seen to stand/);
    await eventually(() => rig.inspect().speed === 0);
    context.expect(rig.inspect()).toMatchObject({ state: 'fault', fault: 'time-out' });
  });

  it('lets a gateway that is told to exit finish a long stop', async (context) => {
    const speed = 20; // m/s
    const { rig, can } = await openRig(context, { speed });
    const bridge = startBridge(context, { ...ENDLESS, ego: { speed } }, [...can, '--engage']);
    process.kill((await bridge.underWay()).gateway, 'SIGTERM');
    const { exitCode, reasons } = await bridge.ended();
    checkForStall(reasons);
    const { state, fault, speed: last } = rig.inspect();
    if (fault === 'time-out') checkForStall(['The unit reports a fault.']);
    context.expect([exitCode, state]).toEqual([3, 'standby']);
    context.expect(last).toBeLessThan(0.1);
  });

  it('ends in a fault when the rig is killed', async (context) => {
    const bridge = startBridge(context, ENDLESS);
    const { gateway, rig } = await bridge.underWay();
    process.kill(rig, 'SIGKILL');
    const { exitCode, states } = await bridge.ended();
    context.expect([exitCode, states.at(-1)]).toEqual([3, 'fault: bus-error']);
    context.expect(await isRunning(gateway)).toBe(false);
  });

  it('stops the car on Ctrl-C, and leaves no process', async (context) => {
    const bridge = startBridge(context, ENDLESS);
    const { gateway, rig } = await bridge.underWay();
    process.kill(-bridge.pid, 'SIGINT');
    const { exitCode, result, reasons, states } = await bridge.ended();
    checkForStall(reasons);
    context.expect([exitCode, states, result.simulator.bus.standing]).toEqual([130, ORDINARY_END, true]);
    context.expect([await isRunning(gateway), await isRunning(rig)]).toEqual([false, false]);
  });
});
