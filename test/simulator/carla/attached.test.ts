// The bridge beside a client that owns the scenario, as ScenarioRunner does.
import { describe, expect, test } from 'vitest';
import { needsCarlaWheel } from '../../stand-in/probe.js';
import { drive } from '../../support/scenarios.js';
import { otherClient, simulatorOn, standIn } from './fixtures.js';

describe('a vehicle that comes and goes', () => {
  needsCarlaWheel();

  test('is waited for through a change of map, driven no faster than real time, and may be removed', async () => {
    const server = await standIn();
    const simulator = await simulatorOn(server.address, { attach: 'hero', attachWait: 60 });
    const run = drive({ duration: 60, ego: { speed: 10 } }, { simulator });
    await expect.poll(() => server.inspect().calls.get_episode_info, { timeout: 60_000 }).toBeGreaterThan(0);
    const { facts } = await otherClient(server.address, 'arrive');

    const hero = () => server.inspect().actors.find(({ id }) => id === facts.hero);
    await expect.poll(() => hero().velocity.x, { timeout: 60_000 }).toBeGreaterThan(1);
    await otherClient(server.address, 'destroy', [`${facts.hero}`]);

    const { result } = await run;
    expect(result.verdict).toBe('pass');
    expect(result.warnings.at(-1)).toMatch(/ended at .* s, when another client removed the ego/);
    expect(result.wallSeconds).toBeGreaterThan(result.simSeconds - 0.05);
    expect(server.inspect()).toMatchObject({ actors: [], settings: { synchronousMode: false } });
  });

  test('is an error if it never comes', async () => {
    const simulator = await simulatorOn((await standIn()).address, { attach: 'hero', attachWait: 0.2 });
    await expect(simulator.survey(undefined)).rejects.toThrow(/0 vehicles have the role_name "hero"/);
  });
});
