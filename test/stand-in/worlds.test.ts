import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { writeOpenDrive } from '../../src/road/opendrive-writer.js';
import { ReferenceLine } from '../../src/road/reference-line.js';
import { Road } from '../../src/road/road.js';
import { outsideData } from '../support/outside-data.js';
import { needsCarlaWheel, probe, probeOn, standIn } from './probe.js';

const line = ReferenceLine.fromSegments({ x: 5, y: 30, heading: 0.4 }, [{ length: 200, curvature: 0.004 }]);
const BEND = writeOpenDrive(Road.uniform(line, 2, 3.5), 0, 200);

/** Against the waypoints of the client's own OpenDRIVE parser. */
function expectOnLaneCentres({ spawnMisses }) {
  for (const [sideways, alignment] of spawnMisses) {
    expect(sideways).toBeLessThan(0.02);
    expect(alignment).toBeGreaterThan(0.99);
  }
}

needsCarlaWheel();

describe('the clock', () => {
  it('runs freely until told otherwise', async () => {
    const [first, second, third] = await probe('worlds.free_running');
    expect(second).toBeGreaterThan(first);
    expect(third).toBeGreaterThan(second);
  });

  it('is ticked by apply_settings, and then moves one frame for each tick', async () => {
    const stepping = await probe('worlds.stepping');
    expect(stepping.ticksTaken).toBeGreaterThanOrEqual(1);
    expect(stepping).toMatchObject({ frames: [1, 2, 3], delta: Math.fround(0.025) });
    expect(stepping.unticked).toBe(0);
  });

  it("shares its frames and actors among clients, and doesn't tidy up after them", async () => {
    const server = await standIn();
    const seen = await probeOn(server, 'worlds.two_clients');
    expect(seen).toEqual({ step: 1, same: true, x: expect.closeTo(7), destroyed: [true, false] });
    expect(server.inspect()).toMatchObject({ actors: [], settings: { synchronousMode: true } });
    expect(server.inspect().calls).toMatchObject({ spawn_actor: 1, destroy_actor: 2 });
  });
});

describe('maps', () => {
  it.each([true, false])('generates a new, empty world with reset_settings=%s', async (reset) => {
    const server = await standIn();
    const world = await probeOn(server, 'worlds.generate', { text: BEND, reset_settings: reset });
    expect(world).toMatchObject({ name: 'Carla/Maps/OpenDriveMap', text: BEND, spawnHeight: 3 });
    expect(world.synchronous).toBe(!reset);
    expect(world.id).not.toBe(world.before);
    expect(world.spawnMisses).toHaveLength(2);
    expectOnLaneCentres(world);
    expect(server.inspect().actors).toEqual([]);
  });

  it('lists, loads and reloads towns', async () => {
    const { available, loaded, reloaded } = await probe(
      'worlds.load',
      { name: 'Bend' },
      { towns: { Bend: BEND } },
    );
    expect(available).toEqual(['/Game/Carla/Maps/StandInHighway', '/Game/Carla/Maps/Bend']);
    expect([loaded.name, reloaded.name]).toEqual(['Carla/Maps/Bend', 'Carla/Maps/Bend']);
    expect(reloaded.id).not.toBe(loaded.id);
  });

  outsideData.it('serves Town04, with spawn points on its lanes', async () => {
    const Town04 = readFileSync(outsideData.path('carla-towns', 'Town04.xodr'), 'utf8');
    const { loaded } = await probe('worlds.load', { name: 'Town04' }, { towns: { Town04 } });
    expect(loaded.spawnMisses.length).toBeGreaterThan(100);
    expectOnLaneCentres(loaded);
  });
});

describe('calls', () => {
  it.each([
    [undefined, '0.9.16-stand-in'],
    ['0.9.15', '0.9.15-stand-in'],
    ['0.9.15-stand-in', '0.9.15-stand-in'],
  ])('labels version %s as %s', async (version, label) => {
    expect(await probe('worlds.versions', {}, { version })).toEqual(['0.9.16', label]);
  });

  it('raises errors in the client and carries on', async () => {
    expect(await probe('worlds.refusals')).toEqual({
      map: expect.stringContaining("'Atlantis' not found"),
      road: expect.stringContaining('could not be parsed'),
      call: expect.stringContaining('start_recorder'),
      after: '0.9.16-stand-in',
    });
  });

  it('gives an empty box for an actor that is gone', async () => {
    expect(await probe('worlds.box_of_the_destroyed')).toEqual([0, 0, 0]);
  });

  it('refuses a spawn only where boxes overlap', async () => {
    const blocked = expect.stringContaining('collision at spawn position');
    const errors = await probe('worlds.crowded_spawns');
    expect(errors).toEqual({ behind: blocked, across: blocked, beside: null, above: null });
  });

  it("answers each command of a batch, and drops the errors of a spawn's followers", async () => {
    const server = await standIn();
    const { errors, id, ticks } = await probeOn(server, 'worlds.batch');
    expect(errors).toEqual(
      [/could not be found/, /^$/, /collision/, /batch command 11/].map((text) =>
        expect.stringMatching(text),
      ),
    );
    expect(ticks).toBe(1);
    expect(server.inspect().actors).toMatchObject([{ id, hasPhysics: false }]);
  });

  it('lands unacknowledged calls a frame late, unless told not to', async () => {
    expect(await probe('worlds.unacknowledged')).toEqual([0, 10, 10, 20, 30, 30]);
    expect(await probe('worlds.unacknowledged', {}, { late: false })).toEqual([10, 10, 20, 20, 30, 30]);
  });

  it('moves walkers by their control, with the origin at mid-height', async () => {
    expect(await probe('worlds.walk')).toEqual({
      location: [0, 3, 0.93].map(Math.fround),
      velocity: [0, 1.5, 0],
      yaw: 90,
      speed: 1.5,
    });
  });

  it("keeps what is drawn, and the spectator's pose", async () => {
    const server = await standIn();
    await probeOn(server, 'worlds.decorate');
    const { debugShapes, spectator } = server.inspect();
    expect(debugShapes).toMatchObject([
      { primitive: { kind: 'point' }, color: { r: 7, g: 8, b: 9 } },
      { primitive: { kind: 'line', begin: { x: 1, y: 2, z: 3 }, end: { x: 4, y: 5, z: 6 } }, lifeTime: 0.5 },
      { primitive: { kind: 'arrow' } },
      { primitive: { kind: 'box' } },
      { primitive: { kind: 'string', text: 'plan' } },
    ]);
    expect(spectator).toMatchObject({ location: { x: -8, z: 4 }, rotation: { yaw: 15 } });
  });
});

describe('collisions', () => {
  const event = (other, impulse) => ({
    frame: 0,
    own: true,
    other,
    impulse: [expect.closeTo(impulse, -2), 0, 0],
  });

  it('shares the momentum, and reports after the next tick under the frame of the contact', async () => {
    const { heard, speeds } = await probe('worlds.collide', { due: 1 });
    expect(speeds).toEqual([expect.closeTo(2.5, 1), expect.closeTo(2.5, 1)]);
    expect(heard).toEqual([null, event('vehicle.tesla.model3', -1845 * 2.5)]);
  });

  it('stops at a prop, and reports at once when told not to be late', async () => {
    const name = 'static.prop.streetbarrier';
    const { heard, speeds } = await probe('worlds.collide', { name, due: 0 }, { late: false });
    expect(speeds).toEqual([0, 0]);
    expect(heard).toEqual([event(name, -1845 * 5), null]);
  });

  it('is blocked by a vehicle without physics, but raises nothing between two', async () => {
    const one = await probe('worlds.collide', { physics: [true, false], due: 1 });
    const both = await probe('worlds.collide', { physics: [false, false] });
    expect(one.heard[1]).toEqual(event('vehicle.tesla.model3', -1845 * 5));
    expect(both.heard).toEqual([null, null]);
  });

  it('raises nothing for a silent blueprint', async () => {
    const name = 'vehicle.audi.tt';
    const { heard, speeds } = await probe('worlds.collide', { name }, { noCollisionEvents: [name] });
    expect(speeds[1]).toBeGreaterThan(2);
    expect(heard).toEqual([null, null]);
  });
});
