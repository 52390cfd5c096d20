import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { DISK } from '../../../src/input/files.js';
import { draftOfCase } from '../../../src/suite/cases/case-draft.js';
import { collectSuite } from '../../../src/suite/cases/collect.js';
import { select } from '../../../src/suite/cases/selection.js';
import { scratchFolder } from '../../support/scratch.js';

const PLAIN = 'duration: 1\nroad: { lanes: 2 }\nego: { lane: 1, speed: 10 }\n';
const TEMPLATE = `scenario:
  duration: 1
  road: { lanes: 2 }
  ego: { lane: 1, speed: $speed }
  traffic:
    - { if: "\${ $gap > 15 }", id: far, lane: 2, ahead: 90, speed: 0 }
    - { id: near, lane: 1, ahead: $gap, speed: 0 }
`;
const GRID = `${TEMPLATE}grid:\n  speed: [10, 72 km/h]\n  gap: { from: 10, to: 20.1, step: 5 }\n`;

function chosen(files, choice = {}, input = 's.yaml') {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return select(collectSuite([join(folder, input)], DISK), { seed: 1, ...choice });
}

const build = (selection, index) => draftOfCase(selection.at(index), {}).build();

describe('a suite file', () => {
  it('crosses its grid, and fills the template', () => {
    const cases = chosen({ 's.yaml': GRID });
    expect(cases.names.slice(2, 4)).toEqual(['s,speed=10,gap=20', 's,speed=72 km/h,gap=10']);
    expect(build(cases, 3).ego.speed).toBeCloseTo(20, 9);
    expect(
      [2, 3].map((index) =>
        build(cases, index)
          .createDirector()
          .actors.map(({ x }) => x),
      ),
    ).toEqual([[90, 20], [10]]);
  });

  it('draws the same samples from the same seed, whatever their number', () => {
    const drawn = (count, seed) => {
      const samples = `samples: { count: ${count}, seed: ${seed}, of: { speed: { min: 5, max: 9 }, gap: [10, 20] } }`;
      const cases = chosen({ 's.yaml': TEMPLATE + samples });
      return cases.names.map((_, index) => cases.at(index).parameters);
    };
    expect(drawn(50, 1).slice(0, 5)).toEqual(drawn(5, 1));
    expect(drawn(5, 2)).not.toEqual(drawn(5, 1));
    expect(drawn(50, 1).every(({ speed }) => speed >= 5 && speed <= 9)).toBe(true);
    expect(new Set(drawn(50, 1).map(({ gap }) => gap))).toEqual(new Set([10, 20]));
  });

  it('keeps samples distinct, and in a range that is narrow for its size', () => {
    const samples = 'samples: { count: 20, of: { speed: [1], gap: { min: 5412341, max: 5412344 } } }';
    const cases = chosen({ 's.yaml': TEMPLATE + samples });
    const gaps = cases.names.map((_, index) => cases.at(index).parameters.gap);
    expect(new Set(gaps.filter((gap) => gap >= 5412341 && gap <= 5412344)).size).toBe(20);
  });

  it('drops an entry whose condition is an empty cell or a word for false', () => {
    const cases = chosen({
      's.yaml': `${TEMPLATE.replace(/if: ".*"/, 'if: $far')}table: t.csv`,
      't.csv': `speed,gap,far\n${['', 'FALSE', 'No', 'yes', '0'].map((far) => `5,10,${far}`).join('\n')}`,
    });
    const counts = cases.names.map((_, index) => build(cases, index).createDirector().actors.length);
    expect(counts).toEqual([1, 1, 1, 2, 2]);
  });

  it('crosses a table with a grid, under a condition', () => {
    const suite = `${TEMPLATE}table: t.csv\ngrid: { gap: [10, 20] }\nwhere: "\${ $gap > $speed }"`;
    expect(chosen({ 's.yaml': suite, 't.csv': 'name,speed\na,5\nb,15' }).names).toEqual([
      'a,gap=10',
      'a,gap=20',
      'b,gap=20',
    ]);
  });

  it('lists files, folders and bundled scenarios, and numbers repeated names', () => {
    const files = {
      's.yaml': 'scenarios: [more, curve, more/a.yaml]\nconfig: { criteria: { maxDecel: 3 } }',
      'more/a.yaml': PLAIN,
      'more/b.yaml': 'scenario: template.yaml\ngrid: { speed: [1] }',
      'more/template.yaml': PLAIN.replace('10', '$speed'),
      'more/notes.txt': '',
    };
    const cases = chosen(files);
    expect(cases.names).toEqual(['a', 'b,speed=1', 'curve', 'a (2)']);
    expect(cases.at(0).config).toEqual([{ criteria: { maxDecel: 3 } }]);
  });

  it.each([
    [
      'an unused parameter',
      GRID.replace('  gap: {', '  gaps: {'),
      /s\.yaml:10: .*"gaps".*did you mean "gap"/,
    ],
    ['a parameter that is not given', `${TEMPLATE}grid: { speed: [1] }`, /s\.yaml:6: .*uses \$gap/],
    [
      'a bad value, at the line of an entry after a dropped one',
      GRID.replace('from: 10', 'from: 2'),
      /gap=2": .*s\.yaml:7: .*overlaps/,
    ],
    ['too many cases', GRID.replace('step: 5', 'step: 0.000001'), /over the limit of 1000000/],
    [
      'a parameter that stands only inside other text',
      `${GRID.replace('id: near', 'id: car-$n')}  n: [1, 2]`,
      /s\.yaml:11: .*\$n is not replaced inside other text/,
    ],
    ['a parameter named __proto__', `${GRID}  __proto__: [1, 2]`, /s\.yaml:11: grid\.__proto__ cannot be/],
    ['a split by no parameter', `${GRID}split: [sped]`, /s\.yaml:11: split\[0\] .*did you mean "speed"/],
    ['a circle', 'scenarios: [s.yaml]', /in a circle/],
    [
      'a bad setting',
      `${GRID}config: { criteria: { colision: any } }`,
      /s\.yaml:11: .*did you mean "collision"/,
    ],
    ['a newer version', `version: 2\n${GRID}`, /upgrade cilqr/],
  ])('refuses %s', (_, text, message) => {
    expect(() => build(chosen({ 's.yaml': text }), 0)).toThrow(message);
  });

  it('names the row of a table that gives a bad scenario', () => {
    const cases = chosen({ 's.yaml': `${TEMPLATE}table: t.csv`, 't.csv': 'speed,gap\n5,10\n-5,10' });
    expect(() => build(cases, 1)).toThrow(/t\.csv:3: in the case "row-2": .*s\.yaml:4: ego\.speed is -5/);
  });
});

describe('the choice of cases', () => {
  const of121 = (choice) => select(collectSuite(['cut-in-121'], DISK), { seed: 1, ...choice }).names;

  it.each([
    [['cut-in-007'], 1],
    [['in-01'], 10],
    [['cut-*-*1'], 13],
    [['kind=steer'], 14],
    [['kind=mild', 'kind=hard'], 107],
  ])('by %j keeps %i', (filter, count) => {
    expect(of121({ filter })).toHaveLength(count);
  });

  it('by a whole name keeps that case alone, although it is part of others', () => {
    const files = { 's.yaml': `${TEMPLATE}table: t.csv`, 't.csv': 'name,speed,gap\na*,1,9\na*b,1,9' };
    expect(chosen(files, { filter: ['a*'] }).names).toEqual(['a*']);
  });

  it('by a number takes it as the table has it', () => {
    const files = { 's.yaml': `${TEMPLATE}table: t.csv`, 't.csv': 'speed,gap\n1.50,9\n0,9' };
    expect(chosen(files, { filter: ['speed=1.50'] }).names).toEqual(['row-1']);
    expect(() => chosen(files, { filter: ['speed='] })).toThrow('no case matches');
  });

  it('refuses a filter that matches nothing', () => {
    expect(() => of121({ filter: ['cut-im-007'] })).toThrow('did you mean "cut-in-007"');
  });

  it('by shards covers each case once', () => {
    expect([1, 2, 3].flatMap((index) => of121({ shard: { index, count: 3 } })).sort()).toEqual(of121({}));
  });

  it('by sample depends on the seed alone', () => {
    expect(of121({ sample: 9 })).toHaveLength(9);
    expect(of121({ sample: 9 })).toEqual(of121({ sample: 9 }));
    expect(of121({ sample: 9, seed: 2 })).not.toEqual(of121({ sample: 9 }));
  });
});
