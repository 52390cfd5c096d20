// What others have met when bridging to CARLA. A number is an issue of carla-simulator/carla.
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { run } from '../../../src/index.js';
import { interpolate } from '../../../src/math/table.js';
import { CarlaSimulator } from '../../../src/simulator/carla/carla-simulator.js';
import { shimEndpoint } from '../../../src/simulator/carla/shim.js';
import type { Endpoint } from '../../../src/simulator/link/endpoint.js';
import type { Frame } from '../../../src/simulator/simulator.js';
import { speedOf } from '../../../src/vehicle/state.js';
import { carlaPython, noCarlaWheel } from '../../support/python.js';
import { drive } from '../../support/scenarios.js';
import { actor, COAST, standIn, straightSetup } from './fixtures.js';

describe.skipIf(noCarlaWheel)('public bug reports', () => {
  let endpoint: Endpoint;
  beforeAll(async () => {
    endpoint = shimEndpoint({ python: await carlaPython() });
  });
  afterAll(() => endpoint?.close());

  async function connect(serverOptions = {}, options = {}) {
    const server = await standIn(serverOptions);
    const simulator = new CarlaSimulator(endpoint, {
      host: server.host,
      port: server.port,
      dt: 0.05,
      ...options,
    });
    onTestFinished(() => simulator.stop());
    return { server, simulator };
  }

  async function hold(simulator, command, ticks) {
    let frame: Frame | undefined;
    for (let tick = 0; tick < ticks; tick++) {
      frame = await simulator.step({ command: { ...COAST, ...command }, traffic: [] });
    }
    return frame;
  }

  test('#1640: the first throttle moves a standing car', async () => {
    const { simulator } = await connect();
    await simulator.start(straightSetup({ speed: 0 }));
    expect(speedOf((await hold(simulator, { throttle: 1 }, 10)).ego)).toBeGreaterThan(1.5);
  });

  test('#3710: a start at 25 m/s does not sag', async () => {
    const { simulator } = await connect();
    const { speeds } = await drive({ ego: { speed: 25 }, duration: 3 }, { simulator });
    expect(Math.min(...speeds)).toBeGreaterThan(24.8);
  });

  test('#3256: gentle slowing is less throttle, not coasting at 0.8 g', async () => {
    const { simulator } = await connect();
    const { ticks, speeds } = await drive(
      { ego: { speed: 24, desiredSpeed: 20 }, duration: 8 },
      { simulator },
    );
    expect(speeds.at(-1)).toBeCloseTo(20, 0);
    expect(ticks.every(({ command }) => command.throttle > 0 && command.brake === 0)).toBe(true);
    expect(Math.min(...ticks.map(({ ego }) => ego.acceleration))).toBeGreaterThan(-4.4);
  });

  test('ORNL-Real-Sim/FIXS#267: traffic never lags a tick, though unacknowledged calls would', async () => {
    const { simulator } = await connect({ late: true });
    await simulator.start(straightSetup({ traffic: [actor('car', { x: 100 })] }));
    for (let x = 101; x < 120; x++) {
      const { actors } = await simulator.step({ command: COAST, traffic: [actor('car', { x })] });
      expect(actors[0].x).toBeCloseTo(x, 3);
    }
  });

  test('#2812: a repeated run gets a fresh world and ends in the same place', async () => {
    const { server, simulator } = await connect();
    const [first, second] = [
      await drive('paper-one-car', { simulator }),
      await drive('paper-one-car', { simulator }),
    ];
    expect(server.inspect().calls.load_new_episode).toBe(2);
    expect(second.last.ego).toMatchObject({
      x: expect.closeTo(first.last.ego.x, 2),
      y: expect.closeTo(first.last.ego.y, 2),
    });
  });

  test('#3145: a teleported vehicle has its velocity', async () => {
    const { server, simulator } = await connect();
    await simulator.start(straightSetup({ traffic: [actor('car', { x: 100 })] }));
    const { actors } = await simulator.step({
      command: COAST,
      traffic: [actor('car', { x: 100.5, vx: 10, vy: 1 })],
    });
    expect(server.inspect().actors.at(-1).velocity.x).toBe(0);
    expect(actors[0]).toMatchObject({ vx: 10, vy: 1 });
  });

  test('#8884: physics is read once, and never of a vehicle that has none', async () => {
    const { server, simulator } = await connect({ crashOnPhysicsRead: true });
    expect((await run('paper-three-cars', { simulator, duration: 1 })).error).toBeUndefined();
    expect(server.inspect().calls.get_physics_control).toBe(1);
  });

  test('#4038: the boxes catch what a silent sensor misses', async () => {
    const { simulator } = await connect({ noCollisionEvents: ['vehicle.tesla.model3'] });
    const { collision } = await run('paper-one-car', { simulator, driver: 'cruise' });
    expect(collision).toMatchObject({ with: 'tv1', detectedBy: ['boxes'] });
  });

  test('#5082: no tick waits for the sensor, and a late event keeps its own time', async () => {
    const { simulator } = await connect({ late: true });
    await simulator.start(straightSetup({ speed: 0 }));
    expect((await hold(simulator, {}, 3)).contacts).toEqual([]);
    let frame = await simulator.step({ command: COAST, traffic: [actor('car', { x: 4 })] });
    while (frame.contacts.length === 0 && frame.time < 20) frame = await hold(simulator, {}, 1);
    expect(frame.time).toBeGreaterThan(0.2);
    expect(frame.contacts[0]).toEqual({ time: 0.2, with: 'car' });
  });

  test('#6963: on a 10 km road that is solid only later, the ego starts on the ground', async () => {
    const { server, simulator } = await connect({ roadDelay: 200 });
    const { frame } = await simulator.start(straightSetup({ duration: 400 }));
    expect(server.inspect().calls.tick_cue).toBeGreaterThan(200);
    expect(server.inspect().actors[0].transform.location.z).toBeCloseTo(0, 1);
    expect(speedOf(frame.ego)).toBeCloseTo(20, 1);
  });

  test('#7981: a server of another version is refused before its world is touched', async () => {
    const { server, simulator } = await connect({ version: '0.9.15' });
    await expect(simulator.start(straightSetup())).rejects.toThrow(
      /CARLA 0.9.15.*client is 0.9.16.*pip install carla==0.9.15.*--python/,
    );
    expect(Object.keys(server.inspect().calls)).toEqual(['version']);
    await simulator.stop();
    const overridden = await connect({ version: 'd7b45c1' }, { allowVersionMismatch: true });
    expect((await overridden.simulator.start(straightSetup())).info.server).toMatch(/^d7b45c1/);
  });

  test.each([5, 20])(
    'autoware_universe#13275: at %d m/s, a steer turns as the profile says',
    async (speed) => {
      const { server, simulator } = await connect();
      const { profile } = await simulator.start(straightSetup({ speed }));
      const { throttle } = server.inspect().actors[0].control;
      const { ego } = await hold(simulator, { throttle, steer: 0.02 }, 30);
      expect(server.inspect().actors[0].control.steer).toBeCloseTo(-0.02, 6);
      const v = speedOf(ego);
      const angle = 0.02 * interpolate(profile.steering.speeds, profile.steering.gains, v);
      const expected = (v * angle) / (profile.wheelbase + profile.understeer * v * v);
      expect(Math.abs(ego.yawRate / expected - 1)).toBeLessThan(0.1);
    },
  );
});
