import { describe, expect, it } from 'vitest';
import { outsideData } from '../support/outside-data.js';
import { measuredCells } from '../vehicle/measured-maps.js';
import { needsCarlaWheel, probe } from './probe.js';

const FIRST_GEAR = { manual_gear_shift: true, gear: 1 };

needsCarlaWheel();

describe('axes and units', () => {
  it('turns right for positive steer, with y to the right, yaw in degrees and its rate in deg/s', async () => {
    const turn = await probe('driving.turn', { steer: 0.02 });
    expect(turn.y).toBeGreaterThan(0.5);
    expect(turn.velocity[1]).toBeGreaterThan(1);
    expect(turn.yaw).toBeGreaterThan(4);
    expect(turn.yawRate).toBeCloseTo(turn.yawStep / 0.05, 1);
    // The body leans out of the turn.
    expect(turn.rightSideRise).toBeGreaterThan(0);
  });

  it('puts the box off the origin, and the wheels in world centimetres', async () => {
    const car = await probe('driving.describe');
    expect(car.boxCentre).toEqual([0.03, 0, 0.744].map(Math.fround));
    expect(car.frontLeft).toEqual([10_083.35, 161.8, 37].map((cm) => expect.closeTo(cm, 2)));
  });
});

describe('the powertrain', () => {
  it('ignores the throttle for 2 s after the spawn', async () => {
    const { speeds, gear } = await probe('driving.pull_away', { ticks: 50, throttle: 1 });
    expect(speeds[39]).toBe(0);
    expect(speeds[49]).toBeGreaterThan(2);
    expect(gear).toBe(1);
  });

  it('pulls at once in a chosen gear, or in reverse', async () => {
    const ahead = await probe('driving.pull_away', { ticks: 10, throttle: 1, ...FIRST_GEAR });
    const back = await probe('driving.pull_away', { ticks: 10, throttle: 1, reverse: true });
    expect(ahead.speeds[9]).toBeGreaterThan(2);
    expect(back.speeds[9]).toBeLessThan(-2);
    expect(back.gear).toBe(-1);
  });

  it('is held by the handbrake against a light throttle', async () => {
    const control = { throttle: 0.2, hand_brake: true, ...FIRST_GEAR };
    expect((await probe('driving.pull_away', { ticks: 20, ...control })).speeds[19]).toBe(0);
  });

  it('brakes hard when it coasts, with its nose down', async () => {
    const { speed, acceleration, pitch } = await probe('driving.coast');
    expect(Math.abs(speed - 20)).toBeLessThan(1);
    expect(acceleration).toBeLessThan(-7);
    expect(pitch).toBeLessThan(0);
  });

  it('lets an injected speed sag while the engine spins up, after a spike of acceleration', async () => {
    const { spike, cold, warm } = await probe('driving.inject');
    expect(spike).toBeGreaterThan(400);
    // The measured map gives about −1 m/s² for this throttle and speed.
    expect(warm).toBeCloseTo(24, 0);
    // The engine and wheels are a quarter of the moving mass, and take their share of the momentum.
    expect(cold / warm).toBeLessThan(0.85);
    expect(cold / warm).toBeGreaterThan(0.75);
  });

  it('keeps the last control, unless sticky_control is off', async () => {
    const sticky = await probe('driving.held_throttle', { sticky: 'true' });
    const loose = await probe('driving.held_throttle', { sticky: 'false' });
    expect([sticky.throttle, loose.throttle]).toEqual([1, 0]);
    expect(sticky.speed).toBeGreaterThan(5);
    expect(loose.speed).toBeLessThan(0.5);
  });

  outsideData.it('is within 0.5 m/s² of the measured Model 3 in 95% of cells', async ({ annotate }) => {
    const cells = measuredCells(outsideData.path('carla-model3'));
    const rows = [...new Set(cells.map(({ throttle, brake }) => `${throttle},${brake}`))];
    const sweeps = await probe('driving.pedal_sweeps', {
      pedals: rows.map((row) => row.split(',').map(Number)),
    });
    const errors = cells.map(({ throttle, brake, speed, acceleration }) => {
      const sweep = sweeps[rows.indexOf(`${throttle},${brake}`)];
      const nearest = sweep.reduce((a, b) => (Math.abs(a[0] - speed) <= Math.abs(b[0] - speed) ? a : b));
      return Math.abs(nearest[1] - acceleration);
    });
    const within = errors.filter((error) => error <= 0.5).length;
    const median = errors.toSorted((a, b) => a - b)[errors.length >> 1];
    await annotate(`${within} of ${cells.length} cells; median error ${median.toFixed(2)} m/s²`);
    expect(within / cells.length).toBeGreaterThanOrEqual(0.95);
  });
});

describe('the steering', () => {
  it.each([
    [0.1, [6.56, 7]],
    [-1, [-70, -47.43]],
  ])('sets the inner wheel: %f at rest gives the measured %j degrees', async (steer, angles) => {
    const history = await probe('driving.steer_at_rest', { steer });
    expect(history.at(-1)).toEqual(angles.map((angle) => expect.closeTo(angle, 1)));
  });

  it('slews at 2.5 per second', async () => {
    const history = await probe('driving.steer_at_rest', { steer: 1 });
    expect(history[3][1]).toBeCloseTo(70 * 2.5 * 0.2, 2);
  });

  it('follows a curve over km/h, which leaves 0.78 at 20 m/s', async () => {
    const { wheels } = await probe('driving.turn', { steer: 0.01 });
    expect(wheels[1] / (0.01 * 70)).toBeCloseTo(0.78, 2);
  });

  it('has no more grip than tire_friction allows', async () => {
    const dry = await probe('driving.turn', { steer: 0.08 });
    const wet = await probe('driving.turn', { steer: 0.08, friction: 0.5 });
    expect(dry.acceleration).toBeGreaterThan(7);
    expect(wet.acceleration).toBeGreaterThan(2);
    expect(wet.acceleration).toBeLessThan(0.7 * 0.5 * 9.81);
  });
});

describe('the body', () => {
  it('reads as zeros until the first tick, then falls to the ground', async () => {
    const { unseen, heights } = await probe('driving.drop');
    expect(unseen).toEqual([0, 0, 0]);
    expect(heights[9]).toBeCloseTo(3 - (9.81 * 0.5 ** 2) / 2, 3);
    expect(heights[19]).toBe(0);
  });

  it('holds a constant velocity in its own axes against the brake and the fall', async () => {
    const { held, released } = await probe('driving.constant_velocity');
    expect(held.velocity.slice(0, 2)).toEqual([expect.closeTo(0), expect.closeTo(10)]);
    expect(held.z).toBeGreaterThan(2.5);
    expect(Math.hypot(...released)).toBe(0);
  });

  it('keeps its velocity through a teleport', async () => {
    const { x, speed } = await probe('driving.teleport', { physics: true });
    expect([x, speed]).toEqual([expect.closeTo(5000.5, 1), expect.closeTo(10, 1)]);
  });

  it('reports no velocity with physics off, and a pose in float32', async () => {
    expect(await probe('driving.teleport', { physics: false })).toEqual({ x: 5000, speed: 0 });
  });

  it('refuses get_physics_control with physics off, or crashes on request', async () => {
    const refused = await probe('driving.read_physics_while_off');
    const crashed = await probe(
      'driving.read_physics_while_off',
      { timeout: 0.3 },
      { crashOnPhysicsRead: true },
    );
    expect(refused).toEqual([expect.stringContaining('physics is off'), null]);
    expect(crashed).toEqual([expect.stringContaining('time-out'), expect.stringContaining('time-out')]);
  });

  it('lets every vehicle of the library pull away, take a bend and stop', async () => {
    const fleet = await probe('driving.fleet');
    expect(Object.keys(fleet)).toHaveLength(20);
    for (const [name, [launch, bend, stop]] of Object.entries(fleet)) {
      // Each is held in first gear, where the two with a gearbox do not get far.
      expect(launch[0], name).toBeGreaterThan(/audi\.a2|mkz_2020/.test(name) ? 8 : 12);
      expect(bend[1], name).toBeGreaterThan(2);
      expect(bend[1], name).toBeLessThan(30);
      expect(stop[0], name).toBeLessThan(0.01);
    }
  });
});

describe('faults', () => {
  it('scales mass and steering, in the open or hidden', async () => {
    const scales = { massScale: 1.25, steeringScale: 0.75 };
    const stock = await probe('driving.describe');
    const open = await probe('driving.describe', {}, scales);
    const hidden = await probe('driving.describe', {}, { ...scales, hideScales: true });
    expect(open).toMatchObject({ mass: 1845 * 1.25, maxSteer: 70 * 0.75 });
    expect(open.angle / stock.angle).toBeCloseTo(0.75, 2);
    expect(open.acceleration).toBeLessThan(0.88 * stock.acceleration);
    expect(hidden).toEqual({ ...open, mass: 1845, maxSteer: 70 });
  });

  it('inverts the steering', async () => {
    const { yaw } = await probe('driving.turn', { steer: 0.02 }, { invertSteering: true });
    expect(yaw).toBeLessThan(-4);
  });
});
