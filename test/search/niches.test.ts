import { expect, it } from 'vitest';
import { Explorer } from '../../src/search/explorer.js';
import { Space } from '../../src/search/space.js';
import { listAxis } from '../../src/suite/cases/case.js';

const ranges = [...'abcd'].map((name) => ({ name, min: 0, max: 1 }));

function bred(space, roomOf, budget) {
  const explorer = new Explorer(space, { allows: () => true, builds: () => true }, 1);
  const runs = [];
  for (
    let next = explorer.breed(0, budget);
    next.length > 0;
    next = explorer.breed(runs.length, budget - runs.length)
  ) {
    for (const each of next) {
      const room = roomOf(each.values);
      explorer.note(each, [{ kind: 'collision', room: room < 0 ? undefined : room }]);
      runs.push({ ...each.values, room });
    }
  }
  return runs;
}

it('finds the rare failures of three kinds of case, beside one that is always close and one that often fails', () => {
  const centres = { u: 0.2, v: 0.5, w: 0.8 };
  // Each ball is a 25,000th of the space.
  const roomOf = ({ kind, a, b, c, d }) => {
    if (kind === 's') return 0.02 + 0.02 * a;
    if (kind === 't') return a - 0.5;
    return Math.hypot(...[a, b, c, d].map((x) => x - centres[kind])) - 0.08;
  };
  const runs = bred(new Space([...ranges, listAxis('kind', [...'stuvw'])]), roomOf, 3000);
  expect(runs).toHaveLength(3000);
  expect(new Set(runs.filter(({ room }) => room < 0).map(({ kind }) => kind))).toEqual(new Set('tuvw'));
});

it('breeds each point of a small space once, and then stops', () => {
  const runs = bred(new Space([{ name: 'n', min: 1, max: 60, step: 1 }]), ({ n }) => n / 60, 100);
  expect(runs.map(({ n }) => n).sort((a, b) => a - b)).toEqual(Array.from({ length: 60 }, (_, i) => i + 1));
});
