import { appendFileSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, it, vi } from 'vitest';
import { packageFile } from '../../../src/input/package-files.js';
import { cilqr } from '../../support/cli.js';
import { outsideData } from '../../support/outside-data.js';
import { noCarlaWheel } from '../../support/python.js';
import { scratchFolder } from '../../support/scratch.js';

const NOISE = ['sensor.positionNoise=0.2', 'sensor.velocityNoise=0.3', 'sensor.delay=0.1'].flatMap((set) => [
  '--set',
  set,
]);
const SPEEDS =
  'table: t.csv\nscenario: { duration: 2, road: { lanes: 2 }, ego: { lane: 1, speed: $speed } }\n';

async function suite(args, cwd = scratchFolder(), out = 'out') {
  const ran = await cilqr(['suite', ...args, '--out', out], { cwd });
  const path = join(cwd, out, 'summary.json');
  return {
    ...ran,
    out: join(cwd, out),
    summary: existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : undefined,
  };
}

function folderWith(files) {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}

const timeless = ({ cases, ...head }) => ({
  ...head,
  cases: cases.map(({ wallSeconds, planMs, ...rest }) => rest),
});

describe('the 121', () => {
  outsideData.it('are shipped unchanged', () => {
    const shipped = readFileSync(packageFile('carla-scenarios/suites/cut-in-121.csv'));
    expect(shipped.equals(readFileSync(outsideData.path('cut-in-121.csv')))).toBe(true);
  });

  it('all pass, and with less braking and jerk than idm', async () => {
    const { exitCode, summary, stdout, out } = await suite(['cut-in-121', '--compare', 'idm']);
    expect(summary.totals).toMatchObject({ cases: 121, passed: 121, collisions: 0, offRoad: 0 });
    expect(summary.totals.minClearance).toBeGreaterThan(0.9);
    const [all, free] = summary.comparison.groups;
    expect(all.other.collisions).toBeGreaterThanOrEqual(14);
    expect(all.improvement.decel).toBeGreaterThan(0.55);
    expect(all.improvement.jerk).toBeGreaterThan(0.33);
    expect(free.name).toBe('neighbourAhead empty');
    expect([exitCode, stdout]).toEqual([0, expect.stringContaining('idm')]);
    expect(readdirSync(join(out, 'cases', 'cut-in-001'))).toEqual(['result.json']);
  });

  it('all pass through a noisy, late sensor', async () => {
    expect((await suite(['cut-in-121', ...NOISE])).summary.totals).toMatchObject({
      collisions: 0,
      offRoad: 0,
    });
  });

  it('have fresh, certified kin that all pass too', async () => {
    // Drawn from the same ranges, and kept by the same rule.
    const cwd = folderWith({
      's.yaml': readFileSync(packageFile('carla-scenarios/suites/cut-in-121.yaml')),
      'cut-in-121.csv': readFileSync(new URL('fresh-cut-ins.csv', import.meta.url)),
    });
    const { summary } = await suite(['s.yaml', '--sample', '60'], cwd);
    expect(summary.totals).toMatchObject({ cases: 60, passed: 60 });
  });

  it('pass on the CARLA stand-in, in a sample with steer cases', async ({ skip }) => {
    skip(Boolean(noCarlaWheel), noCarlaWheel || undefined);
    const numbers = ['001', '003', '005', '008', '022', '024', '051', '080', '107', '121'];
    const filters = numbers.flatMap((number) => ['--filter', `cut-in-${number}`]);
    const { summary } = await suite(['cut-in-121', ...filters, '--sim', 'carla', '--carla', 'stand-in']);
    expect(summary.totals).toMatchObject({ cases: 10, passed: 10 });
    expect(summary.cases.filter(({ parameters }) => parameters.kind === 'steer')).toHaveLength(6);
    expect(summary.cases[0].simulator.standIn).toBe(true);
  });
});

describe('cilqr suite', () => {
  const some = ['cut-in-121', '--sample', '12', '--keep', 'all', ...NOISE];

  it('gives the same outcomes and traces with one worker and two', async () => {
    const [one, two] = [await suite([...some, '--workers', '1']), await suite([...some, '--workers', '2'])];
    const traces = ({ out, summary }) =>
      summary.cases.map(({ folder }) => readFileSync(join(out, 'cases', folder, 'trace.csv'), 'utf8'));
    expect(timeless(two.summary)).toEqual(timeless(one.summary));
    expect(traces(two)).toEqual(traces(one));
  });

  it('keeps the replay of a failure, and prints a command that repeats it alone', async () => {
    const cwd = scratchFolder();
    const { exitCode, stderr, summary, out } = await suite(
      ['cut-in-121', '--filter', 'cut-in-00*', '--driver', 'idm', ...NOISE],
      cwd,
    );
    const failed = summary.cases.find(({ name }) => name === 'cut-in-005');
    expect([exitCode, failed.verdict, failed.kept]).toEqual([1, 'fail', true]);
    expect(existsSync(join(out, 'cases/cut-in-005/report.html'))).toBe(true);

    const [command] = /npx cilqr suite .*cut-in-005.*/.exec(stderr);
    await execa(command.replace('npx cilqr', `node "${packageFile('dist/cli/main.js')}"`), {
      shell: true,
      cwd,
      reject: false,
    });
    const again = JSON.parse(readFileSync(join(out, 'again/cut-in-005/summary.json'), 'utf8'));
    expect(again.cases.map(({ collision }) => collision)).toEqual([failed.collision]);
  });

  it('keeps a name a name', async () => {
    const names = ['../x', '<script>', '=1+1', "it's $(here)", 'CON'];
    const cwd = folderWith({
      's.yaml': SPEEDS,
      't.csv': `name,speed\n${names.map((name) => `${name},10`).join('\n')}`,
    });
    const { summary, out } = await suite(['s.yaml'], cwd);
    expect(summary.cases.map(({ name }) => name)).toEqual(names);
    expect(readdirSync(join(out, 'cases')).sort()).toEqual(summary.cases.map(({ folder }) => folder).sort());
    expect(readdirSync(out).filter((name) => name.startsWith('x'))).toEqual([]);
  });

  it('refuses a bad row before it runs anything', async () => {
    const { exitCode, stderr, out } = await suite(
      ['s.yaml'],
      folderWith({ 's.yaml': SPEEDS, 't.csv': 'speed\n10\nfast' }),
    );
    expect([exitCode, stderr, existsSync(out)]).toEqual([2, expect.stringContaining('t.csv:3'), false]);
  });

  it('repeats a case from its own input alone, unless its name depends on the others', async () => {
    const crash = `{ duration: 1, road: { lanes: 1 }, ego: { lane: 1, speed: 20 },
      traffic: [{ id: wall, lane: 1, ahead: 8, speed: 0 }] }`;
    const cwd = folderWith({ 'a.yaml': crash, 'b.yaml': crash, 'a.yml': crash });
    const { stderr } = await suite(['a.yaml', 'b.yaml', 'a.yml', '--workers', '1'], cwd);
    expect(stderr.match(/(?<=npx cilqr suite ).*(?= --keep)/g).sort()).toEqual([
      'a.yaml --filter=a',
      "a.yaml b.yaml a.yml '--filter=a (2)'",
      'b.yaml --filter=b',
    ]);
  });

  it('keeps the journal, and no report, when it cannot start', async () => {
    const cwd = folderWith({ 's.yaml': SPEEDS, 't.csv': 'speed\n10' });
    const { out } = await suite(['s.yaml'], cwd);
    const journal = readFileSync(join(out, 'journal.jsonl'), 'utf8');
    const { exitCode, summary } = await suite(['s.yaml', '--queue', 'mistyped'], cwd);
    expect([exitCode, summary]).toEqual([2, undefined]);
    expect(readFileSync(join(out, 'journal.jsonl'), 'utf8')).toBe(journal);
  });

  it('runs to its end when the reader of its progress has gone', async () => {
    const cwd = folderWith({ 's.yaml': SPEEDS, 't.csv': 'speed\n10' });
    const running = cilqr(['suite', 's.yaml', '--out', 'out'], { cwd });
    running.stderr.destroy();
    expect((await running).exitCode).toBe(0);
    expect(existsSync(join(cwd, 'out/summary.json'))).toBe(true);
  });

  it.each([
    ['a name with a control character', '', ['--filter', 'nothing-like-it'], 'use one of \ufffd[2J'],
    ['options that conflict', '', ['--set', 'planner.dt=0.3'], '--config or --set: planner.horizon'],
    [
      'a config that conflicts',
      'config: { planner: { dt: 0.3 } }',
      [],
      "the suite file's config: planner.horizon",
    ],
  ])('words the refusal of %s', async (_, more, args, message) => {
    const cwd = folderWith({ 's.yaml': SPEEDS + more, 't.csv': 'name,speed\n\x1b[2J,10' });
    const { exitCode, stderr } = await suite(['s.yaml', ...args], cwd);
    expect([exitCode, stderr]).toEqual([2, expect.stringContaining(message)]);
  });

  it("stops when a case's files cannot be written", async () => {
    const driver = `import { mkdirSync } from 'node:fs';
      export default () => { mkdirSync('out/cases/row-1/result.json'); };`;
    const cwd = folderWith({ 's.yaml': SPEEDS, 't.csv': 'speed\n10', 'own.mjs': driver });
    const { exitCode, stderr } = await suite(['s.yaml', '--driver', './own.mjs'], cwd);
    expect([exitCode, stderr]).toEqual([2, expect.stringMatching(/result\.json: Cannot write here/)]);
  });
});

describe("a user's own driver", () => {
  const example = packageFile('examples/brake-for-traffic.js');

  it('can be the example, which passes mild cut-ins and fails those that need steering', async () => {
    const { summary } = await suite([
      'cut-in-121',
      '--filter',
      'cut-in-003',
      '--filter',
      'cut-in-005',
      '--driver',
      example,
    ]);
    expect(summary.cases.map(({ verdict, driver }) => [verdict, driver])).toEqual([
      ['pass', 'brake-for-traffic.js'],
      ['fail', 'brake-for-traffic.js'],
    ]);
  });

  it('fails only the case in which it throws, gives NaN, hangs or ends its process', async () => {
    const driver = `import example from ${JSON.stringify(example)};
      export default (task) => ({ plan(situation) {
        const plan = example(task).plan(situation);
        if (situation.time !== 1) return plan;
        if (task.speed === 11) throw new Error('oops');
        if (task.speed === 12) plan.states[3][1] = NaN;
        if (task.speed === 13) for (;;);
        if (task.speed === 14) process.exit(0);
        if (task.speed === 15) Promise.reject(new Error('stray'));
        return task.speed === 16 ? Promise.resolve(plan) : plan;
      } });`;
    const cwd = folderWith({
      's.yaml': SPEEDS,
      't.csv': 'speed\n10\n11\n12\n13\n14\n15\n16\n17',
      'mine.mjs': driver,
    });
    const { summary, exitCode } = await suite(
      ['s.yaml', '--driver', './mine.mjs', '--workers', '1', '--set', 'planner.timeout=2'],
      cwd,
    );
    expect(summary.cases.map(({ reasons }) => reasons[0])).toEqual([
      undefined,
      'At 1.00 s the driver threw: oops (mine.mjs:5)',
      expect.stringMatching(/states\[3\] = .*NaN/),
      expect.stringContaining('gave no answer'),
      expect.stringContaining('ended its process'),
      expect.stringContaining('stray'),
      undefined,
      undefined,
    ]);
    expect(exitCode).toBe(1);
  });

  it.each([
    ['./absent.js', 'no such driver module'],
    ['./broken.mjs', 'could not be loaded'],
    ['./empty.mjs', 'default export is not a function'],
  ])('is refused if it is %s', async (driver, message) => {
    const cwd = folderWith({ 'broken.mjs': 'export default (', 'empty.mjs': '' });
    const { exitCode, stderr } = await suite(['curve', '--driver', driver], cwd);
    expect([exitCode, stderr]).toEqual([2, expect.stringContaining(message)]);
  });
});

describe('--resume', () => {
  it('after kill -9 gives the summary of an unbroken run, without running the finished cases again', async () => {
    const cwd = scratchFolder();
    const args = ['cut-in-121', '--sample', '60', '--workers', '1', '--driver', 'idm', ...NOISE];
    const journal = join(cwd, 'out/journal.jsonl');
    const lines = () => (existsSync(journal) ? readFileSync(journal, 'utf8').split('\n').slice(1, -1) : []);
    const doomed = cilqr(['suite', ...args, '--out', 'out'], { cwd });
    await vi.waitUntil(() => lines().length >= 3, { timeout: 60_000, interval: 5 });
    doomed.kill('SIGKILL');
    await doomed;
    const before = lines();
    expect(before.length).toBeLessThan(60);
    appendFileSync(journal, '{"index":59,"inputs":{},"res');

    const resumed = await suite([...args, '--resume'], cwd);
    expect(timeless(resumed.summary)).toEqual(timeless((await suite(args)).summary));
    expect(lines()).toHaveLength(60);
    expect(lines().slice(0, before.length)).toEqual(before);
  });

  it('says that a folder stands in the place of its journal', async () => {
    const cwd = scratchFolder();
    mkdirSync(join(cwd, 'out/journal.jsonl'), { recursive: true });
    const { exitCode, stderr } = await suite(['curve', '--resume'], cwd);
    expect([exitCode, stderr]).toEqual([2, expect.stringContaining('a folder has this name')]);
  });

  it('refuses when a file changed, and carries on once that is undone', async () => {
    const cwd = folderWith({ 's.yaml': SPEEDS, 't.csv': 'speed\n10' });
    const args = ['s.yaml', '--resume', '--keep', 'all'];
    const first = await suite(args, cwd);
    writeFileSync(join(cwd, 's.yaml'), SPEEDS.replace('lanes: 2', 'lanes: 3'));
    const { exitCode, stderr, summary } = await suite(args, cwd);
    expect([exitCode, stderr, summary]).toEqual([2, expect.stringContaining('s.yaml changed'), undefined]);
    writeFileSync(join(cwd, 's.yaml'), SPEEDS);
    expect((await suite(args, cwd)).summary).toEqual(first.summary);
    expect(readdirSync(join(first.out, 'cases/row-1')).sort()).toEqual([
      'report.html',
      'result.json',
      'trace.csv',
    ]);
  });
});
