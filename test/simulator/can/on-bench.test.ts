// bench/can-stops.ts sweeps what the first two groups sample.

import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { describeResult } from '../../../src/cli/describe-result.js';
import { InputError } from '../../../src/input/errors.js';
import { labelled } from '../../../src/input/located.js';
import { packageFile } from '../../../src/input/package-files.js';
import { builtinDriver } from '../../../src/loop/drivers.js';
import { clearRunFolder } from '../../../src/report/output-files.js';
import { draftOfSource, loadDraft } from '../../../src/scenario/load.js';
import { externalFarEnd } from '../../../src/simulator/can/far-end.js';
import { CAN_PYTHON } from '../../../src/simulator/can/gateway.js';
import { pythonEnvironment } from '../../../src/simulator/link/python-environment.js';
import { BUILT_IN } from '../../../src/stand-in/can/built-in.js';
import { describeMapping } from '../../../src/stand-in/can/describe-mapping.js';
import { noPython, SHIPPED_DBC } from '../../support/can-python.js';
import { scenario } from '../../support/scenarios.js';
import { scratchFolder } from '../../support/scratch.js';
import { openVirtualCan } from '../../support/virtual-can.js';
import { bend, editedMapping, ORDINARY_FAULTS, runOnBench, withoutPose } from './on-bench.js';

const ORDINARY_END = ['engaged: request', 'safe-stop: stop'];
const draftOf = (source) => draftOfSource(labelled(source, 'test'), {});
const slow = (duration = 1) => draftOf(scenario({ ego: { speed: 4 }, duration }));
const mappingWith = (edit) => editedMapping(scratchFolder(), edit);
const rowsOf = (out, name) => parse(readFileSync(join(out, name)), { columns: true, cast: true });
const cruise = builtinDriver('cruise');

let can: Awaited<ReturnType<typeof openVirtualCan>>;
beforeAll(async () => {
  if (!noPython) can = await openVirtualCan();
});
afterAll(() => can?.close());

describe.skipIf(noPython)('when the bridge dies, the car stands on the road', () => {
  const paper = loadDraft('paper-three-cars');
  const hung = { hangs: true, faults: ORDINARY_FAULTS };

  it.each([
    ["in the paper's swerve", paper, { diesAt: 0.45 }],
    ["in the paper's swerve, hung and with faults", paper, { diesAt: 0.7, ...hung }],
    ['in the first plan, just before a bend', draftOf(bend({ straight: 10 })), { diesAt: 0 }],
    ['before a bend', draftOf(bend()), { diesAt: 1 }],
    [
      'in a bend to the right, hung and with faults',
      draftOf(bend({ turn: 'right' })),
      { diesAt: 2.5, ...hung },
    ],
  ])('%s', async (_, draft, options) => {
    const { end, stand } = await runOnBench(can, draft, options);
    expect(end.speed).toBe(0);
    expect(stand.leastMargin).toBeGreaterThan(0.2);
  });

  it('in a bend, for a kit that reports no pose', async () => {
    const options = { diesAt: 1.5, faults: ORDINARY_FAULTS, mapping: mappingWith(withoutPose) };
    const { end, stand } = await runOnBench(can, draftOf(bend()), options);
    expect([end.speed, stand.leastMargin > 0]).toEqual([0, true]);
  });
});

describe.skipIf(noPython)('under delay, loss and noise', () => {
  it("the paper's cut-in passes, with no false stop", async () => {
    const { result, states } = await runOnBench(can, loadDraft('paper-three-cars'), {
      faults: ORDINARY_FAULTS,
    });
    expect([result.reasons, states]).toEqual([[], ORDINARY_END]);
    const { counters, roundTripMs } = result.simulator.bus;
    expect([counters.lost > 0, counters.pathsRefused, roundTripMs > 40]).toEqual([true, 0, true]);
  });

  it('the lead-in settles from a stand, and the pedals keep still', async () => {
    const draft = draftOf(scenario({ ego: { speed: 8 }, duration: 2 }));
    const { result, ticks } = await runOnBench(can, draft, { faults: ORDINARY_FAULTS, car: { speed: 0 } });
    const [{ truth }] = ticks;
    const pedals = ticks.map(({ command }) => command.throttle - command.brake);
    expect(result.simulator.bus.changes[0].time).toBeGreaterThan(-6);
    expect(truth.speed).toBeCloseTo(8, 0);
    expect(result.simulator.bus.start.heading).toBeCloseTo(truth.heading + truth.slipAngle, 2);
    const steps = pedals.slice(1).map((pedal, index) => pedal - pedals[index]);
    expect(Math.hypot(...steps) / Math.sqrt(steps.length)).toBeLessThan(0.02);
  });

  it('a kit that talks every 100 ms is driven, and its wait for a frame is allowed for', async () => {
    const dbc = join(scratchFolder(), 'slow.dbc');
    writeFileSync(
      dbc,
      readFileSync(SHIPPED_DBC, 'utf8').replace('"GenMsgCycleTime" 10;', '"GenMsgCycleTime" 100;'),
    );
    const mapping = mappingWith((keys) => Object.assign(keys, { dbc, timeouts: { feedback: 0.35 } }));
    const slowed = (messages) => messages.map((message) => ({ ...message, periodMs: 100 }));
    const description = {
      ...BUILT_IN,
      commands: slowed(BUILT_IN.commands),
      reports: slowed(BUILT_IN.reports),
    };
    const options = { mapping, car: { description }, faults: ORDINARY_FAULTS };
    const { result, states, stand } = await runOnBench(can, draftOf(bend()), options);
    expect([result.reasons, states, stand.leastMargin > 0]).toEqual([[], ORDINARY_END, true]);
    expect(result.realTime.commandDelayMs.p50).toBeGreaterThanOrEqual(50);
    expect(result.realTime.commandDelayMs.p50).toBeLessThan(110);
  });
});

describe.skipIf(noPython)('a kit that takes acceleration', () => {
  it('gets linear pedal maps, and a driver that is made for them before the car is driven', async () => {
    const mapping = packageFile('python-shim/tests/gateway/kits/like-toyota.yaml');
    const description = await describeMapping(await pythonEnvironment(CAN_PYTHON), mapping);
    const events = [];
    const create = (task) => {
      events.push(task.profile.throttle.pedals);
      return cruise.create(task);
    };
    const options = { mapping, car: { description }, driver: { name: 'spy', create } };
    const { result } = await runOnBench(can, slow(), { ...options, onNotice: (text) => events.push(text) });
    expect(result.reasons).toEqual([]);
    expect(events.slice(0, 3)).toEqual([[0, 1], expect.stringContaining('Engaging'), 'Time zero.']);
  });
});

describe.skipIf(noPython)('a fault on the bus', () => {
  it.each([
    [{ kind: 'override' }, 'overridden: override'],
    [{ kind: 'silence', direction: 'feedback' }, 'safe-stop: stale-feedback'],
    [{ kind: 'corruption', probability: 1, direction: 'feedback' }, 'safe-stop: corrupt-feedback'],
    [{ kind: 'frozen-counter', direction: 'feedback' }, 'safe-stop: corrupt-feedback'],
    [{ kind: 'corruption', probability: 1, direction: 'commands' }, 'fault: unit-fault'],
  ])('ends the run with its reason: %o', async (fault, state) => {
    const onTick = ({ time }, bench) => time === 0.2 && bench.inject(fault);
    const { result, states } = await runOnBench(can, slow(5), { onTick, driver: cruise });
    expect([result.error, states[1]]).toEqual(['simulator', state]);
    expect(result.reasons[0]).toContain(result.simulator.bus.changes[1].reason);
  });
});

describe.skipIf(noPython)("the mapping's caps", () => {
  it('refuse a faster scenario before engaging', async () => {
    const mapping = mappingWith((keys) => Object.assign(keys, { limits: { speed: 3 } }));
    const notices = [];
    const run = runOnBench(can, slow(), { mapping, onNotice: (notice) => notices.push(notice) });
    await expect(run).rejects.toThrow(InputError);
    await expect(run).rejects.toThrow(/starts at 4.0 m\/s.* 3.0 m\/s.*limits\.speed/);
    expect(notices).toEqual([]);
  });

  it('are missed on an external bus, and its caution is given: once aloud, and in every result', async () => {
    const warn = vi.fn();
    const farEnd = externalFarEnd({ interface: 'virtual', channel: '0' }, false, warn);
    const noteOf = async (mapping) =>
      (await runOnBench(can, slow(0.1), { farEnd, mapping })).result.simulator.note;
    expect(
      await noteOf(mappingWith((keys) => Object.assign(keys, { limits: { distance: 500 } }))),
    ).toBeUndefined();
    for (const note of [await noteOf(), await noteOf()]) expect(note).toContain('no limits.distance');
    expect(warn).toHaveBeenCalledOnce();
    expect(
      await noteOf(mappingWith((keys) => Object.assign(keys, { version: 2, caution: 'Untried.' }))),
    ).toContain('Untried.');
    expect(warn.mock.calls.slice(1)).toEqual([['Warning: Untried.']]);
  });
});

describe.skipIf(noPython)('the lead-in and the stop', () => {
  it('are kept apart from the trace, and the result says truly where the car stands', async () => {
    const out = scratchFolder();
    const { result, stand } = await runOnBench(can, draftOf(bend({ duration: 2.5 })), { out });
    expect(Math.abs(stand.laneOffset)).toBeLessThan(0.2);
    expect(result.simulator.bus.stand).toMatchObject({
      lane: 1,
      laneOffset: expect.closeTo(stand.laneOffset, 1),
      edgeClearance: expect.closeTo(stand.margin, 1),
    });
    expect(describeResult(result).join('\n')).toMatch(/standing on the road, .* of the centre of lane 1/);

    const [trace, outside] = [rowsOf(out, 'trace.csv'), rowsOf(out, 'outside.csv')];
    expect([trace[0].time, trace.at(-1).time]).toEqual([0, 2.5]);
    expect(outside[0]).toMatchObject({
      phase: 'lead-in',
      state: 'standby',
      x: expect.closeTo(20 * outside[0].time, 0),
    });
    expect(outside.at(-1)).toMatchObject({
      phase: 'stop',
      state: 'safe-stop',
      speed: 0,
      sent_brake: 0.35,
      reported_brake: 0.35,
    });
    clearRunFolder(out);
    expect(existsSync(join(out, 'outside.csv'))).toBe(false);
  });

  it('are kept when time zero never came', async () => {
    const out = scratchFolder();
    const { result, ticks } = await runOnBench(can, slow(), { out, faults: [{ kind: 'reverse' }] });
    const rows = rowsOf(out, 'outside.csv');
    expect([ticks, result.simulator.bus.stand]).toEqual([[], undefined]);
    expect(Math.min(...rows.map(({ speed }) => speed))).toBeLessThan(-0.3);
    expect([...new Set(rows.map(({ state }) => state))]).toEqual(['standby', 'engaged', 'safe-stop']);
  });

  it('end in a warning, and no false stop, for a planner that leaves the road far behind', async () => {
    const plan = ({ start, horizon }) => ({ ...horizon, states: [start], controls: [[0, 0.25]] });
    const driver = { name: 'astray', create: () => ({ plan }) };
    const draft = draftOf(scenario({ ego: { speed: 10 }, duration: 5 }));
    const { result, states } = await runOnBench(can, draft, { driver });
    expect([states, result.simulator.bus.counters.pathsRefused]).toEqual([ORDINARY_END, 0]);
    expect(result.warnings).toContainEqual(expect.stringContaining('came to stand OFF THE ROAD'));
  });
});
