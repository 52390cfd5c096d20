import { describe, expect, it } from 'vitest';
import { run } from '../../../src/index.js';
import { at, event, globally, saved } from './writing.js';

const surface = (factor) =>
  globally(
    'EnvironmentAction',
    {},
    `<Environment name="e"><RoadCondition frictionScaleFactor="${factor}"/></Environment>`,
  );

/** The deceleration of a car that brakes as hard as it can, just before 1 s and at 2 s. */
async function braking(spec, config = {}) {
  const decelerations = [];
  const driver = () => ({ plan: () => ({ throttle: 0, brake: 1, steer: 0 }) });
  const onTick = ({ ego }) => decelerations.push(-ego.acceleration);
  const result = await run(saved({ ...spec, stop: at(2) }), { driver, config, onTick });
  return { ...result, before: decelerations[19], after: decelerations[39] };
}

describe('a change of friction in a story', () => {
  const freezing = { events: event('ice', surface(0.3), at(1)) };

  it("changes the built-in car's grip then, and gives the driver the least", async () => {
    const { before, after, settings, warnings } = await braking(freezing);
    expect(before).toBeGreaterThan(7);
    expect(after).toBeCloseTo(3, 0);
    expect(settings.road.friction).toBe(0.3);
    expect(warnings.join()).toContain('take the least friction, 0.3, for the whole run');
  });

  it('may raise it', async () => {
    const { before, after, settings } = await braking({
      global: surface(0.3),
      events: event('dry', surface(1), at(1)),
    });
    expect([before < 3.5, after > 7, settings.road.friction]).toEqual([true, true, 0.3]);
  });

  it("gives way to the user's own setting", async () => {
    const { before, after } = await braking(freezing, { road: { friction: 0.5 } });
    expect([before, after]).toEqual([expect.closeTo(5, 0), expect.closeTo(5, 0)]);
  });

  it('is refused at its line if it is out of range', async () => {
    await expect(braking({ events: event('glue', surface(4)) })).rejects.toThrow(/test\.xosc:\d+.*friction/);
  });
});
