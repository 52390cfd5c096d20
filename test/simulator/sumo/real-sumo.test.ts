import { describe, expect, it } from 'vitest';
import { signedDistance } from '../../../src/geometry/box-distance.js';
import { run } from '../../../src/index.js';
import { packageFile } from '../../../src/input/package-files.js';
import { findPython } from '../../../src/simulator/link/python-environment.js';
import { SUMO_PYTHON } from '../../../src/simulator/sumo/sumo-process.js';
import { speedOf } from '../../../src/vehicle/state.js';

const hasPython = await findPython(SUMO_PYTHON.versions);

async function frames(source, options, most = Number.POSITIVE_INFINITY) {
  const all = [];
  const enough = new AbortController();
  const onTick = ({ ego, actors }) => all.push([ego, ...actors]) >= most && enough.abort();
  const result = await run(source, { ...options, onTick, signal: enough.signal });
  return { result, all };
}

describe.skipIf(!hasPython)(`the real SUMO (needs Python ${SUMO_PYTHON.versions.join(', ')})`, () => {
  it('fills the bundled on-ramp with smooth traffic, which the seed decides', async () => {
    const { result, all } = await frames('on-ramp', { duration: 12 });
    expect(result).toMatchObject({ verdict: 'pass', background: { version: '1.28.0' } });
    expect(all.at(-1)[0].y).toBeGreaterThan(-9.5);
    // Flow is density times speed.
    const near = all[0].slice(1).filter(({ x }) => Math.abs(x) < 250);
    const flow = (3600 * near.reduce((sum, car) => sum + speedOf(car), 0)) / 500;
    expect(Math.abs(flow / 4500 - 1)).toBeLessThan(0.25);
    const changes = all
      .slice(1)
      .flatMap((now, tick) =>
        now.slice(1).flatMap((car) => all[tick].filter(({ id }) => id === car.id).map((then) => [then, car])),
      );
    const most = (of) => changes.reduce((worst, [a, b]) => Math.max(worst, of(a, b)), 0);
    expect(most((a, b) => Math.hypot(b.vx - a.vx, b.vy - a.vy) / 0.05)).toBeLessThan(5);
    expect(most((a, b) => Math.abs((b.y - a.y) / 0.05 - (a.vy + b.vy) / 2))).toBeLessThan(0.01);
    expect(
      most((_, b) => Math.abs(b.vy)),
      'somebody changes lanes',
    ).toBeGreaterThan(0.5);

    expect((await frames('on-ramp', { duration: 12 }, 61)).all).toEqual(all.slice(0, 61));
    expect((await frames('on-ramp', { duration: 12, seed: 2 }, 1)).all[0]).not.toEqual(all[0]);
  });

  it('keeps a motorway moving past an entry', async () => {
    const sumo = {
      flow: 1100,
      rampFlow: 400,
      speed: 32,
      mix: { car: 75, van: 10, truck: 12, bus: 1, motorcycle: 2 },
    };
    const road = { file: packageFile('carla-scenarios/maps/motorway.xodr') };
    const ego = { start: { road: '20', lane: -1, s: 100 }, speed: 25 };
    const { all } = await frames({ duration: 0.05, road, ego, background: { sumo } }, { driver: 'cruise' });
    expect(Math.min(...all[0].map(speedOf))).toBeGreaterThan(5);
  });

  it('has its drivers queue behind an ego and a scripted actor that each reach into a second lane', async () => {
    const { result, all } = await frames(
      {
        duration: 25,
        road: { lanes: 4 },
        ego: { lane: 1, offset: 1.2, speed: 0 },
        traffic: [{ id: 'broken down', lane: 4, offset: -1.2, ahead: 0, speed: 0 }],
        background: { sumo: { flow: 900, speed: 20, mix: { car: 4, truck: 1 } } },
      },
      { driver: 'cruise' },
    );
    expect(result.collision).toBeNull();
    const [ego, actor, ...cars] = all.at(-1);
    const waiting = cars.filter((car) => car.x < 0 && car.x > -15 && speedOf(car) < 1);
    expect(new Set(waiting.map(({ y }) => Math.floor(y / 3.5))).size).toBe(4);
    for (const car of cars)
      expect(Math.min(signedDistance(car, ego), signedDistance(car, actor))).toBeGreaterThan(1);
    expect(cars.some(({ length }) => length === 12)).toBe(true);
  });
});
