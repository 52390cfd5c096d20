import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { execa } from 'execa';
import { describe, expect, it } from 'vitest';
import { run } from '../../../src/index.js';
import { packageFile } from '../../../src/input/package-files.js';
import { findPython } from '../../../src/simulator/link/python-environment.js';
import { cilqr } from '../../support/cli.js';
import { scenario } from '../../support/scenarios.js';
import { DRIVER_FOLDER, noPython3, PYTHON, project } from './python.js';

const fixture = (name) => packageFile(`test/driver/languages/${name}`);
const HABITS = readFileSync(fixture('habits.py'), 'utf8');
const placeOf = (text) =>
  `(planner/mine.py:${HABITS.split('\n').findIndex((line) => line.includes(text)) + 1})`;
const SUITE = `version: 1
grid: { speed: { from: 10, to: 19, step: 1 } }
scenario: { duration: 2, road: { lanes: 1 }, ego: { lane: 1, speed: $speed } }`;
const COASTS = `
class Driver:
    def __init__(self, task): pass
    def plan(self, situation): return {"acceleration": 0, "yawRate": 0}
`;

describe.skipIf(noPython3)('a Python driver, through the command', () => {
  it('may print and answer in many ways, and each fault fails only its own case', async () => {
    const { cwd, read, json } = project({
      'planner/mine.py': HABITS,
      'planner/sibling.py': 'import json\n\ndef parse(text):\n    return json.loads(text)\n',
      'suite.yaml': SUITE,
    });
    const { exitCode, stdout, stderr } = await cilqr(
      [
        'suite',
        'suite.yaml',
        '--driver',
        'planner/mine.py',
        '--driver-python',
        PYTHON,
        '--workers=1',
        '--keep=all',
        '--out=out',
        '--json',
      ],
      { cwd, env: { PYTHONIOENCODING: 'ascii', PYTHONDONTWRITEBYTECODE: '' } },
    );
    expect(exitCode, stderr).toBe(1);
    expect(() => JSON.parse(stdout)).not.toThrow();
    const { cases } = json('out/summary.json');
    const fileOf = ({ folder }, name) => read(`out/cases/${folder}/${name}`);
    const logs = cases.map((each) => fileOf(each, 'driver.log'));

    for (const [index, each] of cases.slice(0, 4).entries()) {
      expect(each).toMatchObject({ verdict: 'pass', warnings: [] });
      const last = parse(fileOf(each, 'trace.csv'), { columns: true, cast: true }).at(-1);
      expect(last.acceleration).toBeCloseTo(-1, 1);
      expect(logs[index]).toContain('ended with pass');
    }
    expect(logs[0]).toContain(`{"from": "print"} ° 車\n{"from": "a descriptor"}\n{child} ''\n`);
    if (process.platform !== 'win32') expect(logs[0]).toContain('{from C, with no newline');

    expect(cases.slice(4).map(({ error, reasons }) => `${error}: ${reasons}`)).toEqual(
      [
        'plan() returned None. Return a dict',
        'plan() returned inf as states[1][2]',
        '(char 1) (planner/sibling.py:4)',
        `SystemExit: the driver called sys.exit(0) ${placeOf('sys.exit(0)')}`,
        `EOFError: EOF when reading a line ${placeOf('input()')}`,
        'plan() returned acceleration of type object',
      ].map((text) => expect.toSatisfy((said) => said.startsWith('driver: ') && said.includes(text), text)),
    );
    expect(logs[6]).toMatch(/Traceback.*mine\.py.*sibling\.py.*decoder\.py.*JSONDecodeError/s);

    const firstLines = new Set(logs.map((log) => log.split('\n')[1]));
    expect([...firstLines]).toEqual([expect.stringMatching(/^process \d+ older drivers 0$/)]);
    expect(readdirSync(DRIVER_FOLDER)).not.toContain('__pycache__');
  });

  it('gets the numbers that JavaScript gets, with the types that cilqr_driver declares', async (context) => {
    const python = await findPython(['3.13', '3.12', '3.11', '3.10']);
    context.skip(!python, 'reading the type hints at run time needs Python 3.10 to 3.13');
    const source = scenario({
      road: { lanes: 3, segments: [{ length: 5 }, { length: 200, turn: 'left', radius: 300 }] },
      ego: { speed: 20, goal: { lane: 2, s: 150 } },
      traffic: [
        { ahead: 60, speed: 15 },
        { lane: 3, ahead: 20, speed: 22 },
      ],
      duration: 0.5,
      config: { criteria: { goal: false } },
    });
    const { cwd, read } = project({ 'bend.json': JSON.stringify(source) });
    const { exitCode, all } = await cilqr(
      [
        'run',
        'bend.json',
        '--driver',
        fixture('check_types.py'),
        '--driver-python',
        python.path,
        '--out=out',
      ],
      { cwd, all: true },
    );
    expect(exitCode, all).toBe(0);

    const seen = [];
    const plan = (situation) => {
      seen.push(JSON.stringify(situation));
      return { acceleration: 0, yawRate: 0 };
    };
    await run(join(cwd, 'bend.json'), { driver: () => ({ plan }) });
    const parsed = (lines) => lines.map((line) => JSON.parse(line, (_, value) => (value === 0 ? 0 : value)));
    expect(seen.length).toBeGreaterThan(9);
    expect(parsed(read('out/driver.log').trim().split('\n').slice(1))).toEqual(parsed(seen));
  });

  it('exits 2 for a missing module, and names the interpreter that lacks it', async () => {
    const { cwd } = project({ 'mine.py': `\nimport not_installed${COASTS}` });
    const { exitCode, stderr } = await cilqr(
      ['run', 'curve', '--driver', 'mine.py', '--driver-python', PYTHON],
      { cwd },
    );
    expect(exitCode).toBe(2);
    expect(stderr).toContain(`No module named 'not_installed' in ${PYTHON}`);
    expect(stderr).toContain('(mine.py:2)');
  });
});

describe.skipIf(noPython3)('the runner alone', () => {
  const HELLO = { type: 'hello', protocol: 'cilqr-driver.1' };
  const READY = { protocol: 'cilqr-driver.1', packed: true };
  const START = { type: 'start', task: {} };
  const PLAN = { type: 'plan', situation: { horizon: { steps: 1 }, predictions: [] }, packed: '' };

  async function replies(files, requests, env = {}) {
    const { cwd } = project(files);
    // Without site-packages, whose .pth files may import anything before any script runs.
    const args = ['-S', '-u', join(DRIVER_FOLDER, 'run_driver.py'), join(cwd, Object.keys(files)[0])];
    const input = requests.map((request) => `${JSON.stringify(request)}\n`).join('');
    const { stdout } = await execa(PYTHON, args, { cwd, env, input, lines: true });
    return stdout.map((line) => JSON.parse(line));
  }

  it.each([
    ['a syntax error', { 'mine.py': '\ndef plan(:\n' }, /^SyntaxError: .* \(mine\.py:2\)$/],
    [
      "a sibling's",
      { 'mine.py': 'import other', 'other.py': '\n\n  x = 1' },
      /^IndentationError: .* \(other\.py:3\)$/,
    ],
    [
      'no Driver',
      { 'mine.py': 'class Planner: pass' },
      /^mine\.py has no class Driver\. Write `class Driver:`/,
    ],
    ['no plan', { 'mine.py': 'Driver = dict' }, /needs a method `plan\(self, situation\)`/],
  ])('explains %s', async (_, files, message) => {
    expect((await replies(files, [HELLO, START])).find(({ error }) => error).error).toMatch(message);
  });

  it.each([
    ['a BOM and CRLF', 'mine.py', `\ufeff${COASTS.replaceAll('\n', '\r\n')}`],
    ['UTF-16', 'mine.py', Buffer.from(`\ufeff${COASTS}`, 'utf16le')],
    ["a built-in module's name", 'time.py', `from time import sleep${COASTS}`],
    ['dots in its name', 'my plan.v2.py', `${COASTS}import pickle; pickle.loads(pickle.dumps(Driver))`],
  ])('loads a file with %s', async (_, name, content) => {
    expect(await replies({ [name]: content }, [HELLO, START, PLAN])).toEqual([
      READY,
      {},
      { acceleration: 0, yawRate: 0 },
    ]);
  });

  it.each([{}, { PYTHONPATH: '.' }])(
    "lets the user's json.py hide the library's from them alone, with %o",
    async (env) => {
      const names = ['json', 'driver', 'random', 'token', 'ast', 'queue', 'signal', 'socket', 'logging'];
      const mine = `
class Driver:
    def __init__(self, task): self.calls = 0
    async def plan(self, situation):
        import ${names}
        self.calls += 1
        return {"cost": ${names.map((name) => `${name}.OWN`).join(' + ')} / (self.calls - 2)}
`;
      const files = {
        'mine.py': mine,
        ...Object.fromEntries(names.map((name) => [`${name}.py`, 'OWN = 1'])),
      };
      expect((await replies(files, [HELLO, START, PLAN, PLAN, PLAN], env)).slice(2)).toEqual([
        { cost: 7 },
        { error: 'ZeroDivisionError: division by zero (mine.py:7)' },
        { cost: 9 },
      ]);
    },
  );

  it("lets a driver hand its own functions to multiprocessing's workers", async () => {
    const mine = `import multiprocessing, cilqr_driver
def double(x): return 2 * x
class Driver:
    def __init__(self, task): pass
    def plan(self, situation):
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            return {"cost": pool.apply(double, [4])}
`;
    expect((await replies({ 'mine.py': mine }, [HELLO, START, PLAN]))[2]).toEqual({ cost: 8 });
  });
});
