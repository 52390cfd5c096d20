import { expect, it } from 'vitest';
import { repeatCommand } from '../../../src/cli/repeat-command.js';
import { DISK } from '../../../src/input/files.js';
import { collectSuite } from '../../../src/suite/cases/collect.js';
import { select } from '../../../src/suite/cases/selection.js';
import { scratchFile } from '../../support/scratch.js';

const suiteFile = (count, seed) =>
  scratchFile(
    's.yaml',
    `samples: { count: ${count}, seed: ${seed}, of: { speed: { min: 5, max: 9 } } }
scenario: { duration: 1, road: { lanes: 2 }, ego: { lane: 1, speed: $speed } }`,
  );

function drawn(input, redraw?) {
  const cases = select(collectSuite([input], DISK, redraw), { seed: 1 });
  return { names: cases.names, speeds: cases.names.map((_, index) => cases.at(index).parameters?.speed) };
}

it('draws what an edited file would, under names that a baseline cannot confuse', () => {
  const listing = scratchFile('all.yaml', `scenarios: [${JSON.stringify(suiteFile(1, 5))}]`);
  expect(drawn(listing, { draws: 2, drawSeed: 0 })).toEqual({
    names: ['s,seed-0-sample-1', 's,seed-0-sample-2'],
    speeds: drawn(suiteFile(2, 0)).speeds,
  });
  expect(drawn(suiteFile(1, 5), { draws: 3, drawSeed: 5 })).toEqual(drawn(suiteFile(3, 5)));
});

it('refuses an input without samples', () => {
  expect(() => collectSuite([suiteFile(1, 1), 'cut-in-121'], DISK, { drawSeed: 0 })).toThrow(
    /cut-in-121.*no "samples" here for --draw-seed/,
  );
});

it('repeats a case with the same draws', () => {
  const repeat = repeatCommand(() => ['s.yaml'], { keep: 'none', draws: 9, drawSeed: 7, sample: 2 }, 'out');
  expect(repeat('a')).toContain('s.yaml --draws=9 --draw-seed=7 --filter=a');
});
