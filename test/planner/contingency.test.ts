import { describe, expect, it } from 'vitest';
import { measureBoxes } from '../../src/geometry/box-distance.js';
import { ConeProbability } from '../../src/geometry/cone-probability.js';
import { DRIVERS } from '../../src/loop/drivers.js';
import { changeLane, changeSpeed, drive, ONE_LANE } from '../support/scenarios.js';

const TRUCK = { length: 16, width: 2.55 };
const shift = (at, duration, to, offset) => ({ at, changeLane: { to, offset, duration } });
/** The planner, told nothing but each actor's likeliest future. */
const oneFuture = (task) => {
  const driver = DRIVERS.mrr(task);
  const likeliest = (prediction) => ({ ...prediction, alternatives: [] });
  return {
    plan: (situation) => driver.plan({ ...situation, predictions: situation.predictions.map(likeliest) }),
  };
};

describe('for what the other driver might do', () => {
  const SWEEP = {
    ego: { speed: 18.1 },
    traffic: [{ lane: 1, ahead: 33.8, speed: 9.2, events: [changeLane(1, 5.4, 3)] }],
    duration: 7,
  };

  it('keeps an escape from a car that carries on across two lanes, which one future does not', async () => {
    const [tree, single] = [await drive(SWEEP), await drive(SWEEP, { driver: oneFuture })];
    expect(tree.result.minClearance).toBeGreaterThan(1);
    expect(single.result.minClearance).toBeLessThan(0.5);
  });

  it('gives each branch with the future that it answers, from its fork on', async () => {
    const { ticks } = await drive({ ...SWEEP, duration: 3 });
    const intents = new Set();
    for (const { plan, predictions } of ticks) {
      for (const { actor, intent, weight, fork, states } of plan.branches) {
        const { alternatives } = predictions.find(({ id }) => id === actor);
        expect(alternatives).toContainEqual(expect.objectContaining({ intent, weight }));
        expect(states[0]).toEqual(plan.states[fork].map((value) => expect.closeTo(value, 0)));
        expect(fork + states.length).toBe(plan.states.length);
        intents.add(intent);
      }
    }
    expect([...intents]).toEqual(expect.arrayContaining(['change', 'cross']));
  });

  it('stops behind a braking leader, and does not swerve into the lane that it then takes', async () => {
    const { result, widest } = await drive({
      road: { lanes: 2, laneWidth: 4 },
      ego: { speed: 25, desiredSpeed: 30 },
      traffic: [{ ahead: 10.3, speed: 22.3, events: [changeSpeed(0, 17, 4), changeLane(1, 2.5, 1)] }],
      duration: 5,
    });
    expect(result.minClearance).toBeGreaterThan(2);
    expect(widest).toBeLessThan(0.5);
  });

  const WET = { lanes: 4, laneWidth: 3.5, friction: 0.4 };

  it('gets out from abreast of a car in the far lane when it swerves towards it', async () => {
    const abreast = { ahead: -3, speed: 30 };
    const traffic = [
      { lane: 4, ...abreast, length: 4.6, width: 1.9, events: [changeLane(1, 3.2, 3)] },
      { lane: 1, ...abreast, events: [changeLane(2.5, 3.2, 2)] },
    ];
    const { result } = await drive({ road: WET, ego: { lane: 3, speed: 30 }, traffic, duration: 6 });
    expect(result.minClearance).toBeGreaterThan(0.4);
  });

  it('stays on a wet road between a side-swipe and a fast car', async () => {
    const speed = 34.22;
    const traffic = [
      { lane: 4, ahead: 0.47, speed, length: 4.6, width: 1.9, events: [changeLane(1, 3.31, 3)] },
      { lane: 2, ahead: -36.5, speed: 1.3 * speed },
    ];
    const road = { ...WET, friction: 0.7 };
    const { result } = await drive({ road, ego: { lane: 3, speed }, traffic, duration: 6 });
    expect(result.reasons).toEqual([]);
  });

  it('does not flee from a tailgater into the lane of a car that may turn back', async () => {
    const events = [
      { id: 'start', ...shift(1, 2.71, 2, -1.2) },
      { after: 'start', changeLane: { to: 1, duration: 2.71 } },
    ];
    const traffic = [
      { lane: 1, ahead: 38.62, speed: 11.19, length: 4.6, width: 1.9, events },
      { lane: 3, ahead: -1.5, speed: 21.55 },
      { ahead: -17.51, speed: 21.55, events: [changeSpeed(2.95, 0, 2.72)] },
    ];
    const road = { ...WET, segments: [{ length: 11 }, { length: 430, turn: 'left', radius: 580 }] };
    const { result } = await drive({ road, ego: { speed: 21.55 }, traffic, duration: 7 });
    expect(result.minClearance).toBeGreaterThan(0.5);
  });

  it('passes a crawling queue at 14 m/s at the most, and a lone car faster', async () => {
    const speedPast = async (places) => {
      const traffic = places.map((ahead) => ({ lane: 1, ahead, speed: 4 }));
      const { ticks } = await drive({ ego: { speed: 22 }, traffic, duration: 9 });
      return ticks.find(({ ego, actors }) => ego.x > actors[0].x - 10).ego.vx;
    };
    expect(await speedPast([120, 135, 150])).toBeLessThan(18.3);
    expect(await speedPast([120])).toBeGreaterThan(18.5);
  });

  it('eases off for a much slower lane, and so survives a cut-in from it', async () => {
    const events = [{ when: { gapBelow: 7 }, changeLane: { to: 2, duration: 2 } }];
    const { result, at, speeds } = await drive({
      road: { lanes: 2, laneWidth: 4 },
      ego: { speed: 30 },
      traffic: [{ lane: 1, ahead: 80, speed: 20, events }],
    });
    expect(result.verdict).toBe('pass');
    expect(speeds[6 * 20]).toBeLessThan(28);
    expect(at(4).ego.acceleration).toBeGreaterThan(-1.2);
  });
});

describe('with a car behind that does not brake', () => {
  it('takes a gap that it would not take for comfort', async () => {
    const traffic = [
      { lane: 4, ahead: 17.25, speed: 15.8, length: 2.2, width: 0.8, events: [changeLane(1, 3.45, 3)] },
      { lane: 3, ahead: -17.09, speed: 20.39 },
      { lane: 2, ahead: -23.42, speed: 26.51 },
    ];
    const road = { lanes: 4, laneWidth: 3.5, friction: 0.7 };
    const { result } = await drive({ road, ego: { lane: 3, speed: 20.39 }, traffic, duration: 6 });
    expect(result.collision).toBeNull();
  });

  it('keeps ahead of it in a lone lane, by up to 5 m/s more than it wants', async () => {
    const chased = (speed) =>
      drive({ road: ONE_LANE, ego: { speed: 10 }, traffic: [{ ahead: -14, speed }], duration: 10 });
    expect((await chased(13)).result.collision).toBeNull();
    const { speeds, result } = await chased(16.5);
    expect(result.collision.atFault).toBe(false);
    expect(Math.max(...speeds)).toBeLessThan(15.3);
  });

  it('does not swap lanes with one that is only drifting towards its own', async () => {
    const events = [shift(0.2, 1, 2, -0.9), changeLane(1.2, 1, 2)];
    const { result, widest } = await drive({
      road: { lanes: 2, laneWidth: 3.5 },
      ego: { lane: 1, speed: 16 },
      traffic: [{ lane: 2, ahead: -22, speed: 25, events }],
      duration: 6,
    });
    expect(result.collision).toBeNull();
    expect(widest).toBeLessThan(1);
  });

  it('does not take a truck that is still alongside for one', async () => {
    const traffic = [
      { lane: 3, ahead: 11.3, speed: 13.8, length: 12, width: 2.5, events: [changeLane(1.6, 5)] },
    ];
    const { result } = await drive({ ego: { speed: 18.5 }, traffic, duration: 6 });
    expect(result.collision).toBeNull();
  });

  it('moves into the free lane', async () => {
    const { result, widest } = await drive({
      road: { lanes: 3, laneWidth: 3.75 },
      ego: { speed: 29.1 },
      traffic: [
        { lane: 1, ahead: 19.3, speed: 25.2, events: [changeLane(1, 3.6)] },
        { ahead: -20.3, speed: 29.1, length: 12, width: 2.5 },
      ],
    });
    expect(result.minClearance).toBeGreaterThan(1);
    expect(widest).toBeGreaterThan(3);
  });

  it('gets out in time where it has first had to let a fast car by', async () => {
    const { result } = await drive({
      ego: { speed: 19.8 },
      traffic: [
        { lane: 1, ahead: 14.7, speed: 16, events: [changeLane(1, 3)] },
        { ahead: -20, speed: 19.8 },
        { lane: 3, ahead: -20.8, speed: 25.7 },
      ],
      duration: 6,
    });
    expect(result.collision).toBeNull();
  });
});

describe('in comfort', () => {
  it('lets go of the brake once a close leader is no longer in reach', async () => {
    const traffic = [{ ahead: 6.2, speed: 5.3 }];
    const { speeds } = await drive({ road: ONE_LANE, ego: { speed: 6.7 }, traffic, duration: 4 });
    expect(Math.min(...speeds)).toBeGreaterThan(1);
  });

  it.each([
    ['a car that overtakes', { lane: 1, offset: -0.3, ahead: -22, speed: 31, events: [shift(1.5, 1, 1, 0)] }],
    [
      'a truck that it passes',
      { lane: 1, ahead: 19, speed: 22.8, ...TRUCK, events: [shift(1, 2.4, 1, 0.4)] },
    ],
  ])('is not startled when %s shifts inside its lane', async (_, actor) => {
    // With no lane to flee to.
    const road = { lanes: 2, laneWidth: 3.5 };
    const { peaks } = (await drive({ road, ego: { speed: 25 }, traffic: [actor], duration: 8 })).result;
    expect(Math.max(peaks.decel, peaks.lateralAccel)).toBeLessThan(1);
  });

  it('comes up to the time gap from above, under 3 m/s³', async () => {
    const traffic = [{ ahead: 150, speed: 15, ...TRUCK }];
    const { result, widest } = await drive({ ego: { speed: 33 }, traffic, duration: 40 });
    expect(result.minClearance).toBeCloseTo(3 + 1.5 * 15, 0);
    expect(result.peaks.jerk).toBeLessThan(3);
    expect(widest).toBeLessThan(0.05);
  });

  it('passes between trucks that leave it a little less than the least distance', async () => {
    const traffic = [1, 3].map((lane) => ({ lane, ahead: 40, speed: 22, ...TRUCK }));
    const { speeds } = await drive({ road: { lanes: 3, laneWidth: 3.25 }, ego: { speed: 27 }, traffic });
    expect(Math.min(...speeds)).toBeGreaterThan(26.5);
  });
});

it('a plan that `risk` calls safe holds the limit on every step of its first 1.5 s', async () => {
  const traffic = [{ lane: 1, ahead: 22, speed: 17, events: [changeLane(1, 3)] }];
  const config = { limits: { risk: 0.01 } };
  const { ticks } = await drive({ ego: { speed: 25 }, traffic, duration: 5, config }, { driver: 'risk' });
  const cone = new ConeProbability();
  const risks = ticks
    .filter(({ plan }) => plan.status === 'safe')
    .flatMap(({ plan, ego, predictions: [other] }) =>
      plan.states.slice(1, 7).map(([x, y, , heading], i) => {
        const k = i + 1;
        const [cos, sin] = [Math.cos(other.heading[k]), Math.sin(other.heading[k])];
        const [xx, xy, yy] = [other.varianceX[k], other.covarianceXY[k], other.varianceY[k]];
        const along = xx * cos * cos + 2 * xy * cos * sin + yy * sin * sin;
        const mixed = (yy - xx) * cos * sin + xy * (cos * cos - sin * sin);
        const mean = { ...other, x: other.x[k], y: other.y[k], heading: other.heading[k] };
        return cone.evaluate(measureBoxes({ ...ego, x, y, heading }, mean), along, mixed, xx + yy - along)
          ? cone.value
          : 0;
      }),
    );
  expect(Math.max(...risks)).toBeGreaterThan(0);
  expect(Math.max(...risks)).toBeLessThanOrEqual(0.01);
});
