// An unmodified ScenarioRunner on the stand-in, judging our planner by its own criteria. With --examples, how far
// each of its examples gets. docs/scenario-runner.md has the set-up.
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { execa } from 'execa';
import { packageFile } from '../src/input/package-files.js';
import { parseXml } from '../src/input/xml.js';
import { CARLA_PYTHON } from '../src/simulator/carla/shim.js';
import { pythonEnvironment } from '../src/simulator/link/python-environment.js';
import { type StandIn, startStandIn } from '../src/stand-in/carla/server.js';
import { isolated, noIsolation } from '../test/support/isolated.js';

const USAGE =
  'npm run bench:scenario-runner -- --runner CHECKOUT --python PYTHON --agents PythonAPI/carla --towns FOLDER ' +
  '[--examples] [--only TEXT]';
const MANAGER_PORT = '8000';
const EXAMPLE_FRAMES = 600; // 30 s
const LONGEST = 180_000; // ms for one scenario

interface Trial {
  readonly name: string;
  /** The `ego` and `config` of our scenario. */
  readonly ego: object;
  readonly config?: object;
  readonly driver?: string;
  readonly fails?: boolean;
}

const TRIALS: readonly Trial[] = [
  { name: 'FollowLeadingVehicle_1', ego: { speed: 10 } },
  { name: 'FollowLeadingVehicle_1', ego: { speed: 10 }, driver: 'cruise', fails: true },
  { name: 'FollowLeadingVehicleWithObstacle_1', ego: { speed: 10 } },
  { name: 'CutInFrom_left_Lane', ego: { speed: 15 } },
  { name: 'CutInFrom_right_Lane', ego: { speed: 15 } },
  // Its leader starts 50 m ahead and stops for good after 20 m, but the ego must drive 100 m in its lane.
  { name: 'FollowLeadingVehicle.xosc', ego: { speed: 10 }, fails: true },
  { name: 'LaneChangeSimple.xosc', ego: { speed: 15 }, config: { planner: { keepLane: true } } },
  { name: 'CyclistCrossing.xosc', ego: { speed: 8, goal: { x: 280, y: -2 } } },
];

interface Example {
  readonly name: string;
  readonly town: string;
  readonly selection: readonly string[];
}

const text = { type: 'string' } as const;
const flag = { type: 'boolean' } as const;
const { values } = parseArgs({
  options: {
    runner: text,
    python: text,
    agents: text,
    towns: text,
    only: text,
    examples: flag,
    inside: flag,
  },
});
const [runner, python, agents, towns] = [values.runner, values.python, values.agents, values.towns].map(
  (path) => {
    if (path === undefined) throw new Error(`Usage: ${USAGE}`);
    return resolve(path);
  },
);

function examplesIn(file: string): Example[] {
  const path = join('srunner', 'examples', file);
  const read = () => readFileSync(join(runner, path), 'utf8');
  if (file.endsWith('.xml')) {
    return parseXml(read(), path)
      .all('scenario')
      .map((each) => ({ name: each.string('name'), town: each.string('town') }))
      .map((each) => ({ ...each, selection: ['--scenario', each.name] }));
  }
  if (!file.endsWith('.xosc')) return [];
  const town = parseXml(read(), path).child('RoadNetwork').child('LogicFile').string('filepath');
  return [{ name: file, town, selection: ['--openscenario', path] }];
}

async function onStandIn<T>({ town }: Example, use: (server: StandIn) => Promise<T>): Promise<T> {
  const server = await startStandIn({ towns: { [town]: readFileSync(join(towns, `${town}.xodr`), 'utf8') } });
  return use(server).finally(server.close);
}

function startRunner({ port }: StandIn, { selection }: Example, ...more: string[]) {
  const where = ['--host', '127.0.0.1', '--port', String(port), '--trafficManagerPort', MANAGER_PORT];
  return execa(
    python,
    ['-u', 'scenario_runner.py', ...where, ...selection, '--reloadWorld', '--output', ...more],
    {
      cwd: runner,
      env: { PYTHONPATH: agents, SCENARIO_RUNNER_ROOT: runner },
      all: true,
      reject: false,
      timeout: LONGEST,
      killSignal: 'SIGKILL',
    },
  );
}

/** The last line of the first traceback, which names the cause. */
function exceptionIn(output: string): string | undefined {
  return /^Traceback .*\n(?:\s.*\n)+(.*)/m.exec(output)?.[1];
}

/** ScenarioRunner's verdict, with the criteria that failed. */
function verdictIn(output: string): string {
  const failed = [...output.matchAll(/│ (\w+) \(Req\.\) *│ FAILURE/g)].map(([, criterion]) => criterion);
  const verdict = /GLOBAL RESULT *│ (\w+)/.exec(output)?.[1] ?? exceptionIn(output) ?? 'no verdict';
  return failed.length > 0 ? `${verdict} (${failed.join(', ')})` : verdict;
}

/** The commands of docs/scenario-runner.md. Returns ScenarioRunner's verdict and the bridge's. */
async function judge(server: StandIn, example: Example, trial: Trial): Promise<string[]> {
  const { ego, config, driver = 'mrr' } = trial;
  const folder = mkdtempSync(join(tmpdir(), 'cilqr-scenario-runner-'));
  const task = join(folder, 'task.yaml');
  writeFileSync(task, JSON.stringify({ duration: 90, ego, config }));
  const attach = [
    '--sim',
    'carla',
    '--carla',
    `127.0.0.1:${server.port}`,
    '--attach',
    'hero',
    '--attach-wait',
    '60',
  ];
  const command = [
    packageFile('dist/cli/main.js'),
    'run',
    task,
    '--driver',
    driver,
    '--out',
    join(folder, 'out'),
  ];
  const [ours, theirs] = await Promise.all([
    execa(process.execPath, [...command, ...attach], { all: true, reject: false }),
    startRunner(server, example),
  ]);
  rmSync(folder, { recursive: true });
  if (values.only) console.error(theirs.all, '\n', ours.all);
  return [verdictIn(theirs.all), ['pass', 'fail'][ours.exitCode ?? -1] ?? ours.all];
}

/** Unpaced, with nobody at the ego's wheel. Returns "runs", or what stopped it. */
async function tryOut(server: StandIn, example: Example): Promise<string> {
  const child = startRunner(server, example, '--sync');
  let [hasStarted, hasEnded] = [false, false];
  child.stdout.on('data', (chunk) => {
    hasStarted ||= String(chunk).includes('Running scenario');
  });
  const ended = child.finally(() => {
    hasEnded = true;
  });
  while (!hasStarted && !hasEnded) await sleep(20);
  const last = server.inspect().frame + EXAMPLE_FRAMES;
  while (!hasEnded && server.inspect().frame < last) await sleep(100);
  const hasLasted = !hasEnded;
  child.kill('SIGKILL');
  const { all } = await ended;
  if (values.only) console.error(all);
  return (
    exceptionIn(all) ??
    (hasLasted || all.includes('GLOBAL RESULT') ? 'runs' : `ended: ${all.split('\n').at(-1)}`)
  );
}

async function main(): Promise<void> {
  const examples = readdirSync(join(runner, 'srunner', 'examples'))
    .flatMap(examplesIn)
    .filter(({ name }) => name.includes(values.only ?? ''));
  if (values.examples) {
    const tally = new Map<string, number>();
    for (const example of examples) {
      const hasTown = readdirSync(towns).includes(`${example.town}.xodr`);
      const outcome = hasTown
        ? await onStandIn(example, (server) => tryOut(server, example))
        : 'no such town';
      console.log(`${example.name}: ${outcome}`);
      tally.set(outcome, (tally.get(outcome) ?? 0) + 1);
    }
    console.table(Object.fromEntries(tally));
    return;
  }
  console.log('| Scenario | Driver | ScenarioRunner | Bridge |\n| --- | --- | --- | --- |');
  for (const trial of TRIALS) {
    const { name, driver = 'mrr', fails } = trial;
    const example = examples.find((each) => each.name === name);
    if (!example) continue;
    const verdicts = await onStandIn(example, (server) => judge(server, example, trial));
    console.log(`| ${[name, driver, ...verdicts].join(' | ')} |`);
    if (!verdicts[0].startsWith(fails ? 'FAILURE' : 'SUCCESS')) process.exitCode = 1;
  }
}

if (values.inside) await main();
else if (noIsolation) throw new Error(noIsolation);
else {
  // The shim's environment cannot be installed from inside the namespace.
  await pythonEnvironment(CARLA_PYTHON);
  const again = [...process.execArgv, ...process.argv.slice(1), '--inside'];
  process.exitCode =
    (await isolated(process.execPath, again, { stdio: 'inherit', reject: false })).exitCode ?? 1;
}
