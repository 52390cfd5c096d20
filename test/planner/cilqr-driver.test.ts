import { describe, expect, it } from 'vitest';
import { signedDistance } from '../../src/geometry/box-distance.js';
import { changeLane, changeSpeed, drive, NOISY, ONE_LANE, THREE_LANES } from '../support/scenarios.js';

const gapOf = ({ ego, actors }) => signedDistance(ego, actors[0]);
const wall = (ahead) => [1, 2, 3].map((lane) => ({ lane, ahead, speed: 0 }));
/** Seconds with part of a 2 m car over a line, on lanes of 3.5 m. */
const timeOnLines = (ticks) =>
  0.05 * ticks.filter(({ ego }) => Math.abs(ego.y - 3.5 * Math.round(ego.y / 3.5)) > 0.75).length;

describe.each(['paper-one-car', 'paper-three-cars'])('%s in closed loop', (name) => {
  it.each(['mrr', 'mdr', 'risk'])(
    '%s stays clear, on the road, and is back in its lane by 8 s',
    async (driver) => {
      const { result } = await drive(name, { driver });
      expect(result).toMatchObject({
        verdict: 'pass',
        offRoad: false,
        predictions: 'estimated',
        simSeconds: 8,
      });
      expect(result.minClearance).toBeGreaterThan(driver === 'mrr' ? 1 : 0.5);
      expect(Math.abs(result.finalLaneOffset)).toBeLessThan(0.3);
      expect(result.peaks.decel).toBeLessThan(4);
    },
  );

  it.each(['exact', 'fixed'])('passes with %s predictions, and says which it had', async (mode) => {
    const { result } = await drive(name, { config: { prediction: { mode } } });
    expect(result).toMatchObject({ verdict: 'pass', predictions: mode });
    expect(result.minClearance).toBeGreaterThan(0.9);
  });

  it('passes with a noisy, late and patchy sensor', async () => {
    const { result } = await drive(name, { config: { sensor: { ...NOISY, dropout: 0.2 } } });
    expect(result.verdict).toBe('pass');
  });

  it('idm collides when the arithmetic of braking at 4 m/s² says', async () => {
    const { result } = await drive(name, { driver: 'idm' });
    expect(result.collision).toMatchObject({ with: 'tv1', atFault: true });
    // 10 m of gap closing at 10 m/s: 1 s without braking, 1.38 s with braking from the first instant.
    expect(result.collision.time).toBeGreaterThan(1.1);
    expect(result.collision.time).toBeLessThan(1.39);
  });
});

describe('a careful driver', () => {
  it('brakes gently in lane for a mild cut-in', async () => {
    const traffic = [{ lane: 1, ahead: 35, speed: 20, events: [changeLane(1, 3)] }];
    const { result, widest } = await drive({ ego: { speed: 25 }, traffic });
    expect(result.peaks.decel).toBeLessThan(1.5);
    expect(widest).toBeLessThan(0.2);
  });

  it('with a high progress weight, steers round the same cut-in and keeps its speed', async () => {
    const traffic = [{ lane: 1, ahead: 35, speed: 20, events: [changeLane(1, 3)] }];
    const config = { planner: { progressWeight: 3, comfortDecel: 0.3 } };
    const { result, widest, speeds } = await drive({ ego: { speed: 25 }, traffic, config });
    expect(result.verdict).toBe('pass');
    expect(widest).toBeGreaterThan(3);
    expect(Math.min(...speeds)).toBeGreaterThan(24.5);
  });

  it('follows at the time gap', async () => {
    const { last, widest } = await drive({
      ego: { speed: 30 },
      traffic: [{ ahead: 100, speed: 20 }],
      duration: 60,
    });
    expect(gapOf(last)).toBeCloseTo(3 + 1.5 * 20, 0);
    expect(widest).toBeLessThan(0.05);
  });

  it.each([{}, NOISY])('stops behind a queue and moves off again, with the sensor %o', async (sensor) => {
    const traffic = [130, 138].map((ahead) => ({ ahead, speed: 0, events: [changeSpeed(22, 20, 1.5)] }));
    const { at, speeds, ticks } = await drive({
      ego: { speed: 20 },
      traffic,
      duration: 45,
      config: { sensor },
    });
    expect(Math.max(...speeds.slice(20 * 18, 20 * 22))).toBeLessThan(0.02);
    expect(Math.abs(gapOf(at(22)) - 3)).toBeLessThan(0.5);
    expect(speeds.at(-1)).toBeGreaterThan(19);
    expect(Math.min(...ticks.map(({ ego }) => ego.vx))).toBeGreaterThan(-0.01);
  });

  it('steers round a car that it cannot comfortably stop for, and returns', async () => {
    const { result, widest, ticks } = await drive({ ego: { speed: 25 }, traffic: [{ ahead: 45, speed: 0 }] });
    expect(result).toMatchObject({ verdict: 'pass', emergencyBraking: false });
    expect(widest).toBeGreaterThan(3);
    expect(Math.abs(result.finalLaneOffset)).toBeLessThan(0.1);
    expect(timeOnLines(ticks)).toBeLessThan(3.5);
  });

  it('with keepLane brakes past the ordinary limit instead, and says so', async () => {
    const config = { planner: { keepLane: true } };
    const { result, widest } = await drive({
      ego: { speed: 25 },
      traffic: [{ ahead: 58, speed: 0 }],
      config,
    });
    expect(result).toMatchObject({ verdict: 'pass', emergencyBraking: true });
    expect(result.planStatus.emergency).toBeGreaterThan(0);
    expect(widest).toBeLessThan(0.1);
  });

  it('stops straight before a wall of cars, and does not veer to gain length', async () => {
    const { result, widest } = await drive({ ego: { speed: 25 }, traffic: wall(62) });
    expect(result.minClearance).toBeGreaterThan(1.5);
    expect(widest).toBeLessThan(0.1);
  });

  it.each([
    [1, 7.6],
    [0.5, 0.95 * 0.9 * 0.5 * 9.81],
  ])('brakes all the way into a crash that it cannot avoid, at friction %f', async (friction, decel) => {
    const { result, ticks } = await drive({
      ego: { speed: 25 },
      traffic: wall(35),
      config: { road: { friction } },
    });
    expect(Object.keys(result.planStatus)).toEqual(['unsafe']);
    for (const { plan } of ticks.slice(0, -5)) expect(plan.controls[0][0]).toBeCloseTo(-decel, 6);
    expect(result.collision.relativeSpeed).toBeLessThan(Math.sqrt(25 ** 2 - 2 * decel * 25));
  });

  it('survives a leader that brakes at 8 m/s²', async () => {
    const traffic = [{ ahead: 35, speed: 25, events: [changeSpeed(2, 0, 8)] }];
    const { result } = await drive({ road: ONE_LANE, ego: { speed: 25 }, traffic });
    expect(result.minClearance).toBeGreaterThan(1.5);
  });

  it('does not freeze between two lines of trucks', async () => {
    const truck = { speed: 18, length: 12, width: 2.5 };
    const traffic = [1, 3].flatMap((lane) => [30, 60].map((ahead) => ({ lane, ahead, ...truck })));
    const { speeds } = await drive({ ego: { speed: 25 }, traffic });
    expect(Math.min(...speeds)).toBeGreaterThan(24.5);
  });

  it('falls back behind a car that takes its lane and stays level with it', async () => {
    const traffic = [{ lane: 1, ahead: -3, speed: 20, events: [changeLane(1, 3)] }];
    const { result, ticks } = await drive({ ego: { speed: 20 }, traffic, duration: 25 });
    expect(result.minClearance).toBeGreaterThan(0.9);
    expect(Math.abs(result.finalLaneOffset)).toBeLessThan(0.1);
    expect(timeOnLines(ticks)).toBeLessThan(4);
  });

  it('follows a car that straddles the line, and does not ride the other line to pass it', async () => {
    const traffic = [{ lane: 1, offset: 1.75, ahead: 40, speed: 15 }];
    expect(timeOnLines((await drive({ ego: { speed: 20 }, traffic, duration: 25 })).ticks)).toBe(0);
  });

  it('avoids a car that crosses two lanes', async () => {
    const traffic = [{ lane: 1, ahead: 32, speed: 15, events: [changeLane(1, 4, 3)] }];
    expect((await drive({ ego: { speed: 25 }, traffic })).result.verdict).toBe('pass');
  });

  it('is not chased into a queue by the car behind', async () => {
    const traffic = [
      { ahead: 120, speed: 0 },
      { ahead: 128, speed: 0 },
      { ahead: -20, speed: 20, driver: 'idm' },
    ];
    const { last, widest } = await drive({ ego: { speed: 20 }, traffic, duration: 25 });
    expect(gapOf(last)).toBeGreaterThan(2.5);
    expect(widest).toBeLessThan(0.05);
  });

  it.each(['mrr', 'idm', 'cruise'])('%s keeps its lane on a 250 m radius at 25 m/s', async (driver) => {
    const road = { ...THREE_LANES, segments: [{ length: 60 }, { length: 400, turn: 'left', radius: 250 }] };
    const { ticks, speeds } = await drive({ road, ego: { speed: 25 }, duration: 18 }, { driver });
    const offsets = ticks.map(({ ego }) => (ego.x < 60 ? ego.y : 250 - Math.hypot(ego.x - 60, ego.y - 250)));
    expect(Math.max(...offsets.map(Math.abs))).toBeLessThan(0.2);
    expect(Math.min(...speeds)).toBeGreaterThan(24.8);
  });

  it('as printed, drives round a bend between its polynomial boundaries', async () => {
    const road = { ...THREE_LANES, curve: { turn: 'right', radius: 400 } };
    const { result } = await drive({ road, ego: { speed: 20 } }, { config: 'paper' });
    expect(result.verdict).toBe('pass');
    expect(Math.abs(result.finalLaneOffset)).toBeLessThan(0.5);
  });

  it('slows for a tight bend', async () => {
    const road = { ...ONE_LANE, segments: [{ length: 250 }, { length: 90, turn: 'left', radius: 30 }] };
    const { result } = await drive({ road, ego: { speed: 25 }, duration: 35 });
    expect(result.verdict).toBe('pass');
    expect(result.peaks.lateralAccel).toBeLessThan(3);
  });

  it('evades a cut-in on a wet road without asking for more grip than there is', async () => {
    const traffic = [{ lane: 1, offset: 2, ahead: 18, speed: 10, events: [changeLane(0, 2)] }];
    const road = { lanes: 3, laneWidth: 4, friction: 0.5 };
    const { result, ticks } = await drive({ road, ego: { speed: 20 }, traffic });
    expect(result.verdict).toBe('pass');
    expect(result.minClearance).toBeGreaterThan(0.5);
    for (const { plan } of ticks) {
      const [accel, yawRate] = plan.controls[0];
      expect(Math.hypot(accel, yawRate * plan.states[0][2])).toBeLessThan(0.5 * 9.81);
    }
  });
});

it.each(['mrr', 'mdr', 'risk'])(
  "%s calls no plan safe that a forecast overlaps, a follower's too",
  async (driver) => {
    const traffic = [
      { lane: 1, ahead: 19.3, speed: 25.2, events: [changeLane(1, 3.6)] },
      { ahead: -20.3, speed: 29.1, length: 12, width: 2.5 },
    ];
    const { ticks } = await drive(
      { ego: { speed: 29.1 }, traffic, duration: 5, config: { planner: { keepLane: true } } },
      { driver },
    );
    const overlapped = ticks.filter(({ plan, predictions, ego }) =>
      predictions.some((other) =>
        plan.states.some(([x, y, , heading], k) => {
          const mean = { ...other, x: other.x[k], y: other.y[k], heading: other.heading[k] };
          return signedDistance({ ...ego, x, y, heading }, mean) <= 0;
        }),
      ),
    );
    expect(new Set(overlapped.map(({ plan }) => plan.status))).toEqual(new Set(['unsafe']));
  },
);

it('past its deadline the planner does not iterate, and still checks what it returns', async () => {
  const config = { planner: { deadline: 0 } };
  const { result, ticks } = await drive({ ego: { speed: 25 }, traffic: wall(62), duration: 2 }, { config });
  expect(new Set(ticks.map(({ plan }) => plan.iterations))).toEqual(new Set([0]));
  expect(result).toMatchObject({ collision: null, emergencyBraking: true });
  expect(ticks[0].plan.status).toBe('emergency');
});
