import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { run } from '../../../src/index.js';
import { noCarlaWheel } from '../../support/python.js';
import { otherClient, simulatorOn, standIn } from './fixtures.js';

/** One lane along x, from y = 0 to 3.5 in CARLA's axes. */
const STREET = readFileSync(new URL('maps/near.xodr', import.meta.url), 'utf8');
const near = (value) => expect.closeTo(value, 2);

async function driveAmong(parked, { duration = 6, traffic = [], ...options } = {}) {
  const { address } = await standIn({ towns: { Street: STREET }, parked });
  const ego = { start: { road: 1, lane: -1, s: 20 }, speed: 10 };
  const ticks = [];
  const result = await run(
    { duration, road: { town: 'Street' }, ego, traffic },
    { simulator: await simulatorOn(address), onTick: (tick) => ticks.push(tick), ...options },
  );
  return { result, ticks };
}

describe.skipIf(noCarlaWheel)("a town's parked vehicles", () => {
  test('the planner stops for one in its lane', async () => {
    const { result } = await driveAmong([{ x: 60, y: 1.75 }]);
    expect(result).toMatchObject({ verdict: 'pass', collision: null });
    expect(result.distance).toBeLessThan(36);
  });

  test('a row of them at the kerb is passed at speed', async () => {
    const row = Array.from({ length: 12 }, (_, index) => ({ x: 40 + 6 * index, y: 3.5 + 0.9 }));
    const { result } = await driveAmong(row);
    expect(result).toMatchObject({ verdict: 'pass', warnings: [] });
    expect(result.distance).toBeGreaterThan(55);
    expect(result.minClearance).toBeLessThan(1.5);
  });

  test('each near one on this level is one standing actor, and no spawned one is', async () => {
    const kinds = ['car', 'truck', 'bus', 'motorcycle', 'bicycle'];
    const beside = kinds.map((kind, index) => ({ x: 30 + 15 * index, y: 10, yaw: 30, kind }));
    const hidden = [
      { x: 100, y: 1.75, z: 6 },
      { x: 100, y: 1.75, z: -4 },
    ];
    const traffic = [{ id: 'lead', lane: 1, ahead: 40, speed: 10 }];
    const { ticks } = await driveAmong([...beside, ...hidden, { x: 145, y: 10 }], { duration: 3, traffic });
    const [lead, ...parked] = ticks[0].actors;
    expect(lead.id).toBe('lead');
    expect(parked.map(({ id }) => id.split('#')[0]).sort()).toEqual(
      kinds.map((kind) => `static.${kind}`).sort(),
    );
    const car = parked.find(({ id }) => id.startsWith('static.car'));
    expect(car).toMatchObject({
      x: near(30),
      y: near(-10),
      length: near(4.6),
      width: near(1.8),
      vx: 0,
      vy: 0,
    });
    expect(Math.tan(car.heading)).toBeCloseTo(Math.tan(-Math.PI / 6), 3);
    expect(ticks.at(-1).actors).toHaveLength(7);
    expect(ticks.at(-1).actors).toContainEqual(car);
  });

  test('a contact is named after the one that was hit', async () => {
    const { address } = await standIn({
      towns: { Street: STREET },
      parked: [
        { x: 34, y: 7, kind: 'bus' },
        { x: 35, y: 1.75, kind: 'bus' },
      ],
    });
    const simulator = await simulatorOn(address);
    const step = simulator.step.bind(simulator);
    const contacts = [];
    simulator.step = async (input) => {
      const frame = await step({ ...input, command: { throttle: 0.5, brake: 0, steer: 0 } });
      contacts.push(...frame.contacts.map((contact) => frame.actors.find(({ id }) => id === contact.with)));
      return frame;
    };
    const ego = { start: { road: 1, lane: -1, s: 20 }, speed: 10 };
    await run({ duration: 2, road: { town: 'Street' }, ego }, { simulator });
    expect(contacts[0]).toMatchObject({ x: near(35), y: near(-1.75) });
  });

  test('they are seen when attached', async () => {
    const { address } = await standIn({ parked: [{ x: 80, y: 0 }] });
    await otherClient(address, 'crowd', ['0']);
    const simulator = await simulatorOn(address, { attach: 'hero' });
    const ticks = [];
    await run({ duration: 0.2, ego: { speed: 10 } }, { simulator, onTick: (tick) => ticks.push(tick) });
    expect(ticks[0].actors).toMatchObject([{ id: expect.stringMatching(/^static.car#/), x: near(80) }]);
  });
});
