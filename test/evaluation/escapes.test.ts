import { describe, expect, it } from 'vitest';
import { BuiltinSimulator } from '../../src/simulator/builtin/builtin-simulator.js';
import { escaping } from '../support/escaping.js';
import { changeLane, changeSpeed, drive, ONE_LANE, THREE_LANES } from '../support/scenarios.js';

describe('on the built-in vehicle', () => {
  const BEND = { ...THREE_LANES, curve: { turn: 'left', radius: 300 } };
  const cutIn = (ahead) => ({ lane: 1, ahead, speed: 15, events: [changeLane(1, 2.5)] });

  it.each([
    ['a cut-in', { ego: { speed: 27 }, traffic: [cutIn(48)] }],
    ['a cut-in in a bend', { road: BEND, ego: { speed: 25 }, traffic: [cutIn(42)] }],
    [
      'a leader on a wet road',
      {
        road: { ...ONE_LANE, friction: 0.5 },
        ego: { speed: 20 },
        traffic: [{ ahead: 35, speed: 20, events: [changeSpeed(1, 0, 4)] }],
      },
    ],
    [
      'a leader that only a swerve at the limit misses',
      {
        road: { ...BEND, curve: { turn: 'right', radius: 600 } },
        ego: { speed: 34 },
        traffic: [
          { ahead: 45, speed: 34, events: [changeSpeed(1, 0, 7)] },
          { lane: 1, ahead: 0, speed: 34 },
        ],
      },
    ],
    [
      'a queue in all lanes but the last, on snow',
      {
        road: { lanes: 4, laneWidth: 3.5, friction: 0.4, curve: { turn: 'right', radius: 1250 } },
        ego: { speed: 31.5 },
        traffic: [2, 3, 1].map((lane) => ({ lane, ahead: 110, speed: 6 })),
      },
    ],
    ['a car from behind', { ego: { speed: 20 }, traffic: [{ ahead: -30, speed: 28 }] }],
  ])('the escape from %s keeps clear', async (_, source) => {
    const { collision } = (await drive(source, { driver: 'cruise' })).result;
    expect(collision.avoidable).toBe(true);
    const { result } = await drive(source, {
      driver: escaping(collision.escape),
      duration: collision.time + 3,
    });
    expect(result).toMatchObject({ collision: null, offRoad: false });
  });

  it('a cut-in with no way out is not avoidable, and passes with criteria.collision: avoidable', async () => {
    const traffic = [
      { lane: 1, ahead: 28, speed: 15, events: [changeLane(1, 1)] },
      { lane: 3, ahead: 0, speed: 27, length: 30 },
    ];
    const options = { driver: 'cruise', config: { criteria: { collision: 'avoidable' } }, duration: 4 };
    expect((await drive({ ego: { speed: 27 }, traffic }, options)).result).toMatchObject({
      verdict: 'pass',
      simSeconds: 4,
      collision: { avoidable: false, threatTime: 1.05 },
    });
    // On the wall clock the run ends there, since the judgement is made afterwards.
    const simulator = Object.assign(new BuiltinSimulator(), { realTime: true });
    const { result } = await drive({ ego: { speed: 27 }, traffic }, { ...options, simulator });
    expect([result.verdict, result.simSeconds]).toEqual(['pass', expect.closeTo(result.collision.time, 1)]);

    const later = [...traffic, { ahead: 105, speed: 0 }];
    expect((await drive({ ego: { speed: 27 }, traffic: later }, options)).result).toMatchObject({
      verdict: 'fail',
      collision: { with: 'car3', avoidable: true },
    });
  });

  it('the script goes on after the collision, so braking for a car that is about to stop dead is no escape', async () => {
    const leader = (events) => ({
      road: ONE_LANE,
      ego: { speed: 20 },
      traffic: [{ ahead: 25, speed: 15, events }],
    });
    const lastChance = async (events) =>
      (await drive(leader(events), { driver: 'cruise' })).result.collision.lastChance;
    expect(await lastChance([changeSpeed(4.1, 0, 100)])).toBeLessThan((await lastChance([])) - 0.5);
  });
});
