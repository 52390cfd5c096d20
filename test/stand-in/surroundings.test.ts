import { describe, expect, it } from 'vitest';
import { HIGHWAY } from '../simulator/carla/fixtures.js';
import { needsCarlaWheel, probe } from './probe.js';

describe("what CARLA's own clients ask of the world", () => {
  needsCarlaWheel();

  it('reports the first body ahead of an obstacle sensor, past its own car and the next lane', async () => {
    // From x = 50 to the Patrol's tail at 67.65, less the ball's radius.
    expect(await probe('surroundings.obstacle')).toEqual(['vehicle.nissan.patrol', expect.closeTo(16.65, 1)]);
  });

  it("lets the client's lane invasion sensor work", async () => {
    const [straight, turning] = await probe('surroundings.lane_invasion');
    expect(straight).toBe(0);
    expect(turning).toBeGreaterThan(0);
  });

  it('projects down onto the road or a roof, within reach, and refuses other directions', async () => {
    expect(await probe('surroundings.projections')).toEqual([
      [[0, 'Roads'], [expect.closeTo(1.49, 1), 'Car'], null],
      expect.stringContaining('only straight down'),
    ]);
  });

  it('keeps the weather until the next map', async () => {
    expect(await probe('surroundings.weather')).toEqual([60, 0]);
  });

  it.each([
    ['-', [30, 90, 90]],
    ['+', [30, 30, 30]],
  ])('gives the limit of a sign with orientation %s to the lanes that CARLA does', async (side, limits) => {
    const signal = `<signal id="1" s="40" t="-12" orientation="${side}" type="274" subtype="90" value="90"/>`;
    const Signed = HIGHWAY.replace('</road>', `<signals>${signal}</signals></road>`);
    expect(await probe('surroundings.speed_sign', {}, { towns: { Signed } })).toEqual(limits);
  });

  it('changes the tyres inside a friction trigger, and back', async () => {
    expect(await probe('surroundings.friction_trigger')).toEqual([3.5, 0.5, 3.5]);
  });

  it('names each call that it lacks once, also one that the client does not wait for', async () => {
    const lacked = [];
    const error = await probe('surroundings.doors', {}, { onUnserved: (method) => lacked.push(method) });
    expect(error).toContain('start_recorder');
    expect(lacked).toEqual(['open_vehicle_door', 'start_recorder']);
  });
});
