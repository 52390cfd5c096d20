import { describe, expect, test } from 'vitest';
import { noCarlaWheel } from '../../support/python.js';
import { drive } from '../../support/scenarios.js';
import { actor, COAST, otherClient, simulatorOn, standIn, straightSetup } from './fixtures.js';

const MODEL_3 = 'vehicle.tesla.model3';
const TWIN = actor('twin', { x: 80, y: 3.5, length: 4.79, width: 2.16 });

const egoFriction = (server) =>
  server.inspect().actors.find(({ role }) => role === 'hero').physics.wheels[0].tireFriction;

async function onIce(options) {
  const server = await standIn(options);
  const simulator = await simulatorOn(server.address);
  const setup = straightSetup();
  await simulator.start({ ...setup, settings: { ...setup.settings, road: { friction: 0.3 } } });
  return {
    server,
    step: (traffic = [], brake = 0) => simulator.step({ command: { ...COAST, brake }, traffic }),
  };
}

describe.skipIf(noCarlaWheel)("the ego's tyres", () => {
  test.each([{}, { sharedTyres: true }])('stay wet in wet-road, on a server with %o', async (options) => {
    const server = await standIn(options);
    const frictions = new Set();
    const simulator = await simulatorOn(server.address);
    const step = simulator.step.bind(simulator);
    simulator.step = (input) => frictions.add(egoFriction(server)) && step(input);
    expect((await drive('wet-road', { simulator })).result.verdict).toBe('pass');
    expect([...frictions]).toEqual([expect.closeTo(0.5 / 0.7)]);
  });

  test("outlast a twin that arrives later, and another client's, and the ego is not jolted", async () => {
    const { server, step } = await onIce();
    const frames = [await step([TWIN], 1)];
    await otherClient(server.address, 'add_car', [MODEL_3]);
    while (frames.length < 10) frames.push(await step([TWIN], 1));
    expect(server.inspect().actors.filter(({ blueprint }) => blueprint === MODEL_3)).toHaveLength(3);
    expect(Math.max(...frames.map(({ ego }) => -ego.acceleration))).toBeLessThan(3.5);
  });

  test.each([
    ['a scripted arrival', ({ step }) => step([TWIN])],
    [
      'another client',
      ({ server, step }) => otherClient(server.address, 'add_car', [MODEL_3]).then(() => step()),
    ],
  ])('end the run if %s resets them after all', async (_, spawn) => {
    await expect(spawn(await onIce({ sharedTyres: true }))).rejects.toMatchObject({
      name: 'SimulatorError',
      message: expect.stringMatching(/tyres have a friction of 2.45 in place of road.friction, 0.3/),
    });
  });
});
