import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { run } from '../../../src/index.js';
import { scratchFolder } from '../../support/scratch.js';
import {
  act,
  at,
  body,
  build,
  byEntity,
  event,
  globally,
  lane,
  laneChange,
  laneOffset,
  onState,
  play,
  position,
  road,
  saved,
  speed,
  tag,
  teleport,
  xosc,
} from './writing.js';

const near = (value, digits = 6) => expect.closeTo(value, digits);
const cruise = (spec) => run(saved({ stop: at(4), ...spec }), { driver: 'cruise' });
const within = (value, freespace) =>
  byEntity(
    'Ego',
    tag('RelativeDistanceCondition', {
      entityRef: 'Car',
      value,
      freespace,
      relativeDistanceType: 'longitudinal',
      rule: 'lessOrEqual',
    }),
  );

describe("faults that other players' users have reported", () => {
  it('scenario_runner 810: a cut-in that never happened fails, and a missing lane is named', async () => {
    const late = await cruise({ events: event('CutIn', laneChange(-2), within(1, false)) });
    expect(late).toMatchObject({
      verdict: 'fail',
      reasons: [expect.stringMatching(/Car: CutIn .* never fired/)],
    });
    const lost = await cruise({
      events: event('CutIn', [speed(12), laneChange({ entityRef: 'Ego', value: -2 })], at(1)),
    });
    expect(lost).toMatchObject({
      verdict: 'fail',
      reasons: [expect.stringMatching(/test.xosc:\d+: .*needs lane -4, which road 1 lacks/)],
    });
  });

  it('scenario_runner 654: an event starts at the end of a lane change, and one that never fired is reported', async () => {
    const { events, reasons } = await cruise({
      init: { Car: [teleport(lane(-1, 300)), speed(10)] },
      events: [
        event('change', laneChange(-2), at(1)),
        event('chained', speed(15), onState('change0', 'completeState', { edge: 'rising' }, 'action')),
        event('orphan', speed(0), onState('change', 'stopTransition')),
      ],
    });
    expect(events.map(({ firedAt }) => firedAt)).toEqual([1, 3, null]);
    expect(reasons).toEqual([expect.stringContaining('orphan')]);
  });

  it('scenario_runner 777: world positions land in one place under either handedness', () => {
    const [right, left] = [1, -1].map((sign) => {
      const init = {
        Ego: [teleport(position('World', { x: 50, y: sign * -6, h: sign * 0.05 })), speed(10)],
        Car: [teleport(position('World', { x: 90, y: sign * -2.5, h: sign * -0.1 })), speed(10)],
        Van: [teleport(position('RelativeWorld', { entityRef: 'Car', dx: 9, dy: sign * -7 }))],
      };
      const { scenario, frames } = play({ init, description: sign < 0 ? 'CARLA:test' : '' }, 2);
      return { ego: scenario.ego, frames };
    });
    expect(left).toEqual(right);
    expect(right.frames[0].map(({ y }) => y)).toEqual([-2.5, -9.5].map((y) => near(y - 1.5 * Math.sin(0.1))));
  });

  const acting = (action) => ({ events: event('e', action) });
  it.each([
    ['TrafficAction', acting(globally('TrafficAction', {}))],
    [
      'Brake',
      acting(act('ControllerAction/OverrideControllerValueAction', '<Brake active="true" value="1"/>')),
    ],
    [
      'Controller',
      { bodies: { Car: `${body()}<ObjectController><Controller name="ACC"/></ObjectController>` } },
    ],
  ])('scenario_runner 655: <%s> affects motion, and is refused by name and line', (name, spec) => {
    const line =
      xosc(spec)
        .split('\n')
        .findIndex((text) => new RegExp(`<${name}[ />]`).test(text)) + 1;
    expect(() => build(spec)).toThrow(`test.xosc:${line}: <${name}> is not supported`);
  });

  it('scenario_runner 1069: the run lasts until the stop trigger, not the last manoeuvre', async () => {
    const result = await cruise({
      events: event('e', speed(12), at(1)),
      stop: byEntity('Ego', tag('TraveledDistanceCondition', { value: 300 })),
    });
    expect(result).toMatchObject({ verdict: 'pass', simSeconds: near(15.05, 0.6) });
  });

  it.each([
    [-2, 1, -2],
    [-2, -1, -10],
    [2, 1, 2],
    [2, -1, 10],
  ])(
    "esmini 444: from lane %d, a relative lane of %d is to the driver's own left or right",
    (id, value, y) => {
      const init = { Car: [teleport(lane(id, 500)), speed(10)] };
      expect(
        play({ init, events: event('e', laneChange({ entityRef: 'Car', value })) }).car(3).y,
      ).toBeCloseTo(y);
    },
  );

  it('esmini 87: freespace fires a condition earlier by the length between the boxes', () => {
    const times = [false, true].map((freespace) =>
      play({ events: event('e', speed(10), within(20, freespace)) }).firedAt('e'),
    );
    expect(times).toEqual([3, 2.6]);
  });

  it('esmini 449: two runs give the same trace', async () => {
    const file = saved({ events: event('e', laneChange(-2), within(30, true)), stop: at(6) });
    const traces = [];
    for (const out of [scratchFolder(), scratchFolder()]) {
      await run(file, { out });
      traces.push(readFileSync(join(out, 'trace.csv'), 'utf8'));
    }
    expect(traces[0].split('\n').length).toBeGreaterThan(240);
    expect(traces[1]).toBe(traces[0]);
  });

  it('esmini 17: a lane offset on a paramPoly3 road lies along its normal', () => {
    // The parabola y = x² / 800, whose length to x has a closed form.
    const lengthTo = (x) => (x / 2) * Math.hypot(1, x / 400) + 200 * Math.asinh(x / 400);
    const shape =
      '<paramPoly3 pRange="normalized" aU="0" bU="400" cU="0" dU="0" aV="0" bV="0" cV="200" dV="0"/>';
    const roads = [road({ length: lengthTo(400), shape })];
    const beside = (t) => ({ x: near(300 - 0.6 * t, 3), y: near(112.5 + 0.8 * t, 3) });
    const init = { Car: [teleport(lane(-1, lengthTo(300), { offset: -0.7 }))] };
    const { car } = play({ roads, init, events: event('e', laneOffset(1.2, 'step'), at(1)) }, 2);
    expect([car(0), car(2)]).toMatchObject([beside(-2.7), beside(-0.8)]);
  });
});
