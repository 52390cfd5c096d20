import { describe, expect, it } from 'vitest';
import { describeAvoidability } from '../../src/evaluation/avoidability/judge.js';
import { envelopeOf } from '../../src/evaluation/avoidability/manoeuvres.js';
import { threatTime } from '../../src/evaluation/avoidability/threat.js';
import { settingsSchema } from '../../src/settings/schema.js';
import { deriveProfile } from '../../src/vehicle/derive-profile.js';
import { SEDAN } from '../../src/vehicle/sedan.js';
import { ramp, roadOf, STRAIGHT, ticksOn } from '../support/made-up-traffic.js';
import { cruising, judged } from './judged.js';

const collisionOf = (seconds, scene, options) => judged(seconds, scene, options).metrics.contact.collision;
const ONE = { road: roadOf(0, 1), lane: 0 };
const tickBefore = (time) => expect.closeTo(Math.floor(20 * time) / 20, 6);

describe('before a parked car on one lane', () => {
  const approach =
    (gap, speed = 20) =>
    (time) => [cruising(time, speed), { s: gap + 5 }];

  it.each([
    ['the brakes', {}, 7.6],
    ['a limit', { limits: { emergencyDecel: 4 } }, 4],
    ['a wet road', { friction: 0.5 }, 0.95 * 0.9 * 0.5 * 9.81],
  ])('the last chance leaves the stopping distance that %s allows, and 0.3 m', (_, options, decel) => {
    const lastChance = tickBefore((81 - 0.3 - 20 ** 2 / (2 * decel)) / 20);
    expect(collisionOf(5, approach(81), { ...ONE, ...options })).toMatchObject({
      avoidable: true,
      lastChance,
      threatTime: 0,
      escape: { manoeuvre: `braking at ${decel.toFixed(1)} m/s²`, startTime: lastChance, dt: 0.2 },
    });
  });

  it("the car's lag costs its length in time", () => {
    const { lastChance } = collisionOf(5, approach(81), { ...ONE, car: { profile: null, lag: 0.2 } });
    expect(lastChance).toEqual(tickBefore((81 - 0.3 - 400 / 15.2 + (7.6 * 0.2 ** 2) / 2) / 20 - 0.2));
  });

  it('it is avoidable if that leaves half a second', () => {
    const at = (gap) => collisionOf(3, approach(gap), ONE);
    expect(at(36.7)).toMatchObject({ avoidable: true, lastChance: 0.5 });
    expect(at(36.5)).toMatchObject({ avoidable: false, lastChance: 0.45 });
    expect(at(26.7)).toMatchObject({ avoidable: false, lastChance: 0 });
    expect(at(26.5)).toMatchObject({ avoidable: false, lastChance: null, escape: null });
  });

  it('the escape ends at a stand, short of the car', () => {
    const { states } = collisionOf(5, approach(81), ONE).escape;
    expect([states[0], states.at(-1)]).toEqual([
      [54, 0, 20, 0],
      [expect.closeTo(80.32, 1), 0, 0, 0],
    ]);
  });

  it('says so in a sentence', () => {
    expect([81, 30, 20].map((gap) => describeAvoidability(collisionOf(5, approach(gap), ONE)))).toEqual([
      'Avoidable: the threat showed at 0.00 s, and braking at 7.6 m/s² would have kept clear from as late as 2.70 s.',
      'Not avoidable: the threat showed at 0.00 s; braking at 7.6 m/s² would have kept clear from as late as 0.15 s, which leaves under 0.5 s to react.',
      'Not avoidable: the threat showed at 0.00 s, and no plain manoeuvre would have kept clear from any time.',
    ]);
  });

  it('only the last 8 s are looked at', () => {
    expect(collisionOf(21, approach(401), ONE).threatTime).toBeCloseTo(12.1, 0);
  });
});

describe('the escape', () => {
  const parked = (...offsets) => offsets.map((offset) => ({ id: `at ${offset}`, s: 125, offset }));
  const escapeOf = (traffic, options) =>
    collisionOf(5, (time) => [cruising(time, 30), ...traffic], options).escape;

  it.each([
    [3.5, 'right'],
    [-3.5, 'left'],
  ])('steers to the side that is free, later than it could brake', (blocked, side) => {
    const { manoeuvre, startTime } = escapeOf(parked(0, blocked));
    expect(manoeuvre).toMatch(new RegExp(`moving \\d.\\d m to the ${side}$`));
    // 2.3 m across at 6 m/s² takes 0.88 s, and a full stop needs 59 m, or 1.97 s at that speed.
    expect(4 - startTime).toBeGreaterThan(0.8);
    expect(4 - startTime).toBeLessThan(1.3);
  });

  it('keeps to the road, and to the lane with keepLane', () => {
    expect(escapeOf(parked(-3.5, 0, 3.5)).startTime).toBe(2);
    expect(escapeOf(parked(0), { planner: { keepLane: true } }).startTime).toBe(2);
  });

  it('accelerates away from a car behind', () => {
    const { escape: way } = collisionOf(6, (time) => [cruising(time), cruising(time, 24, -25.1)], ONE);
    expect([way.manoeuvre, way.startTime]).toEqual([
      'accelerating at 2.0 m/s²',
      tickBefore((20.1 - 0.3 - 4) / 4),
    ]);
  });

  it('lets go of the brake where a car behind would run into it', () => {
    const between = (time) => [
      cruising(time),
      { id: 'slow', ...cruising(time, 13, 26) },
      { id: 'behind', ...cruising(time, 12, -6) },
    ];
    expect(collisionOf(4, between, ONE).escape.manoeuvre).toBe('braking at 7.6 m/s² for 1 s');
  });

  it('is no way of only putting the collision off', () => {
    expect(collisionOf(5, (time) => [cruising(time), cruising(time, -10, 95)], ONE).lastChance).toBeNull();
  });

  it('passes through an actor that was hit earlier only if it begins after that contact', () => {
    const reasonsWith = (parkedAt) => {
      const scene = (time) => [
        cruising(time),
        { id: 'rammer', ...cruising(time, 22, -10) },
        { id: 'parked', s: parkedAt, speed: 0 },
      ];
      return judged(8, scene, { ...ONE, criteria: { collision: 'avoidable' }, limits: { accel: 0.1 } })
        .reasons;
    };
    // The rammer arrives at 2.5 s, and a stop takes 30 m.
    expect([70, 120].map(reasonsWith)).toEqual([[], [expect.stringContaining('parked')]]);
  });

  it('stops short of scenery, which has no box', () => {
    const alter = (tick) => ({ ...tick, contacts: tick.time === 4 ? [{ time: 4, with: 'pole' }] : [] });
    expect(collisionOf(5, (time) => [cruising(time)], { ...ONE, alter }).lastChance).toEqual(
      tickBefore(2.669),
    );
  });
});

describe('the threat first shows', () => {
  const shownIn = (scene, seconds = 5, range = 250) =>
    threatTime(STRAIGHT, ticksOn(STRAIGHT, seconds, scene), 'other', { range });
  const moving = (time, [start, end], from, to) => ({
    offset: ramp(time, [start, end], from, to),
    drift: time >= start && time < end ? (to - from) / (end - start) : 0,
  });
  const braking = (time, start, from, speed = 20) => {
    const since = Math.max(0, time - start);
    return { s: from + speed * time - since ** 2, speed: speed - 2 * since };
  };

  it.each([
    [
      'when a cut-in begins',
      2,
      (t) => [cruising(t), { ...cruising(t, 15, 30), ...moving(t, [2, 5], 3.5, 0) }],
    ],
    [
      'when a car alongside moves in',
      3,
      (t) => [cruising(t), { ...cruising(t), ...moving(t, [3, 6], -3.5, 0) }],
    ],
    ['when a leader brakes', 2.05, (t) => [cruising(t), braking(t, 2, 14)]],
    [
      'when a follower speeds up',
      2,
      (t) => [cruising(t), { ...cruising(t, 20, -20), speed: 20 + Math.max(0, 2 * t - 3.9) }],
    ],
    ['when a car appears', 3, (t) => [cruising(t), t >= 3 && { s: 105 }]],
    ['when one is put into the lane', 3, (t) => [cruising(t), { s: 105, offset: t >= 3 ? 0 : 3.5 }]],
    [
      'at a cut-in that brakes as it comes',
      1,
      (t) => [cruising(t), { ...braking(t, 2.5, 15, 18), ...moving(t, [1, 4], 3.5, 0) }],
    ],
    [
      'at the cut-in of a car that was braking in its own lane before',
      3,
      (t) => [cruising(t), { ...braking(t, 0, 30), ...moving(t, [3, 6], 3.5, 0) }],
    ],
    [
      'at the braking of a car whose cut-in was over long before',
      3.55,
      (t) => [cruising(t), { ...braking(t, 3.5, 7.1), ...moving(t, [0, 2], 3.5, 0) }],
    ],
    [
      'at the cut-in that the ego dodged, when it hit a neighbour',
      3,
      (t) => [
        { ...cruising(t), ...moving(t, [4, 6], 0, 3.5) },
        { ...cruising(t), offset: 3.5 },
        { id: 'cutter', ...cruising(t, 15, 30), ...moving(t, [3, 6], -3.5, 0) },
      ],
    ],
    [
      'from the start, where the ego steers into steady traffic',
      0,
      (t) => [
        { ...cruising(t), ...moving(t, [4, 6], 0, 3.5) },
        { ...cruising(t), offset: 3.5 },
      ],
    ],
    [
      'from the start, where it was closing on a leader that then braked',
      0,
      (t) => [cruising(t), braking(t, 4, 31, 15)],
    ],
    [
      'from the start, whatever moves away or far off',
      0,
      (t) => [
        { ...cruising(t), ...moving(t, [4, 6], 0, 3.5) },
        { ...cruising(t), offset: 3.5 },
        { id: 'leaving', ...cruising(t), ...moving(t, [3, 6], -3, -6) },
        { id: 'far ahead', ...cruising(t, 20, 60), ...moving(t, [3, 6], -3.5, 0) },
        { id: 'far aside', ...cruising(t), ...moving(t, [3, 6], -12, -11) },
      ],
    ],
  ])('%s', (_, time, scene) => {
    expect(shownIn(scene)).toBeCloseTo(time, 6);
  });

  it("when a car comes into the sensor's range", () => {
    expect(shownIn((t) => [cruising(t), { s: 105 }], 5, 45)).toBe(3);
  });
});

it("the envelope is the least of the settings, the car's strength and the grip", () => {
  const profile = deriveProfile(SEDAN);
  const of = (config, speed) => envelopeOf(settingsSchema.parse(config), { profile }, speed);
  expect(of({}, 10)).toMatchObject({
    accel: 2,
    decel: 7.6,
    lateralAccel: 6,
    yawRate: 0.25,
    lag: profile.lag,
  });
  expect(of({}, 50).accel).toBeLessThan(2);
  expect(of({ road: { friction: 1.5 }, limits: { emergencyDecel: 15 } }, 10).decel).toBeLessThan(12.5);
  expect(of({ road: { friction: 0.2 } }, 10).accel).toBeCloseTo(0.95 * 0.9 * 0.2 * 9.81, 9);
  expect(1 / of({}, 0).curvature).toBeCloseTo(5, -0.3);
});
