import { describe, expect, it } from 'vitest';
import { LANE, move, ROAD, watchScripted } from '../../bench/scripted-moves.js';
import { threatTime } from '../../src/evaluation/avoidability/threat.js';
import { corners } from '../../src/geometry/box.js';
import { labelled } from '../../src/input/located.js';
import { Random } from '../../src/math/random.js';
import { inSight } from '../../src/prediction/occlusion.js';
import { resolveSettings } from '../../src/settings/layers.js';

const EYE = { x: 0, y: 0 };
const box = (x, y, length = 4.6, width = 1.9) => ({ x, y, heading: 0, length, width });

describe('the line of sight', () => {
  it.each([1, -1])('is blocked by two boxes together, though by neither alone (direction %i)', (way) => {
    const [left, right, far] = [box(20 * way, 0.9), box(30 * way, -0.9), box(60 * way, 0)];
    expect(inSight(EYE, [far, left, right])).toEqual([left, right]);
    expect(inSight(EYE, [far, left])).toContain(far);
    expect(inSight(EYE, [far, right])).toContain(far);
  });

  it('is blocked by a long truck whose centre is further off than what it hides', () => {
    const truck = box(8, 3, 18, 2.5);
    expect(inSight(EYE, [box(2, 6, 2.2, 0.8), truck])).toEqual([truck]);
  });

  it('agrees with rays to points all round each outline', () => {
    const random = new Random(1);
    const side = (a, b, p) => Math.sign((b.x - a.x) * (p.y - a.y) - (b.y - a.y) * (p.x - a.x));
    const edges = (each) => corners(each).map((a, i, all) => [a, all[(i + 1) % 4]]);
    const boxes = Array.from({ length: 48 }, (_, i) => ({
      ...box(
        7 * (i % 8) - 24.5 + random.uniform(-1, 1),
        7 * Math.floor(i / 8) - 17.5 + random.uniform(-1, 1),
      ),
      heading: random.uniform(-3, 3),
    }));
    const seen = boxes.filter((target) => {
      const walls = boxes.filter((each) => each !== target).flatMap(edges);
      const open = (p) =>
        !walls.some(([a, b]) => side(a, b, EYE) !== side(a, b, p) && side(EYE, p, a) !== side(EYE, p, b));
      return edges(target).some(([a, b]) =>
        Array.from({ length: 60 }, (_, k) => ({
          x: a.x + ((b.x - a.x) * k) / 60,
          y: a.y + ((b.y - a.y) * k) / 60,
        })).some(open),
      );
    });
    expect(seen.length).toBeLessThan(40);
    expect(inSight(EYE, boxes)).toEqual(seen);
  });
});

describe('with sensor.occlusion', () => {
  const settings = resolveSettings([labelled({ sensor: { occlusion: true } }, 'test')]);
  const ego = { x: (time) => 20 * time, y: () => LANE };
  const truck = { x: (time) => 15 + 20 * time, y: () => LANE, length: 12, width: 2.5 };
  const known = (scripts, seconds, chosen = settings) =>
    watchScripted(scripts, seconds, chosen, { ego }).map(({ predictions }) =>
      predictions.find(({ id }) => id === '1'),
    );

  it('a cut-out reveals a stopped car', () => {
    const scripts = [
      { ...truck, y: (time) => LANE - move('cosine', 1, 3, LANE)(time) },
      { x: () => 120, y: () => LANE },
    ];
    const shown = known(scripts, 3).findIndex(Boolean) / 20;
    // The truck's rear corner is 1.25 m from its axis, and 0.55 m more as it yaws: it clears halfway through.
    expect(shown).toBeCloseTo(2.5, 1);
    expect(known(scripts, 0, resolveSettings([]))[0]).toBeDefined();
  });

  it('a car that goes behind a truck is expected there for 4 s', () => {
    const run = known([truck, { x: (time) => 30 + 20 * time, y: move('cosine', 0, 2, LANE) }], 6);
    expect(run[80].x[0]).toBeCloseTo(110, 0);
    expect(run[120]).toBeUndefined();
  });

  it('the judge dates a threat from when it comes into sight', () => {
    const cutOut = { ...truck, y: (time) => LANE - move('cosine', 1, 3, LANE)(time) };
    const history = watchScripted([ego, cutOut, { x: () => 120, y: () => LANE }], 5.5, settings).map(
      ({ time, actors: [own, ...actors] }) => ({ time, ego: own, actors, s: own.x }),
    );
    expect(threatTime(ROAD, history, '2', settings.sensor)).toBeCloseTo(2.5, 1);
    expect(threatTime(ROAD, history, '2', { range: 250, occlusion: false })).toBe(0);
  });
});
