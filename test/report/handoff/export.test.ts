import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { packageFile } from '../../../src/input/package-files.js';
import { exportRun, writeTrajectory } from '../../../src/report/handoff/export-run.js';
import { mappedFrames } from '../../../src/report/handoff/mapped-frames.js';
import { readStoredRun } from '../../../src/report/handoff/stored-run.js';
import { CAN_PYTHON } from '../../../src/simulator/can/gateway.js';
import { pythonEnvironment } from '../../../src/simulator/link/python-environment.js';
import { Bench } from '../../../src/stand-in/can/bench.js';
import { CARLA_MODEL3 } from '../../../src/vehicle/carla-model3.js';
import { askPython, noPython, SHIPPED_DBC } from '../../support/can-python.js';
import { cilqr } from '../../support/cli.js';
import { scratchFile, scratchFolder } from '../../support/scratch.js';

const LEAD_IN_CYCLES = 50;
const CYCLES_PER_TICK = 5;

const folder = mkdtempSync(join(tmpdir(), 'cilqr-'));
const readCsv = (path) => parse(readFileSync(path), { columns: true, cast: true });
let ego = [];
let exported = {};

beforeAll(async () => {
  await cilqr(['run', 'paper-three-cars', '--out', folder]);
  ego = readCsv(join(folder, 'trace.csv')).filter(({ entity }) => entity === 'ego');
  exported = await exportRun(readStoredRun(folder), join(folder, 'export'));
});
afterAll(() => rmSync(folder, { recursive: true }));

/** A copy of the run, with its files passed through `edits`. One that returns nothing is left out. */
function editedRun(edits) {
  const copy = scratchFolder();
  for (const name of ['trace.csv', 'result.json']) {
    const content = (edits[name] ?? String)(readFileSync(join(folder, name), 'utf8'));
    if (content !== undefined) writeFileSync(join(copy, name), content);
  }
  return copy;
}

const withResult = (changes) => ({
  'result.json': (text) => JSON.stringify({ ...JSON.parse(text), ...changes }),
});

/** What the rig shows after each cycle of a candump log. */
function playInto(bench, candump) {
  const states = [];
  for (const [, time, id, hex] of readFileSync(candump, 'utf8').matchAll(/\((.+)\) can0 (.+)#(.+)/g)) {
    while (states.length < Math.round(time * 100)) {
      bench.advance();
      states.push(bench.inspect());
    }
    bench.receive({ id: Number.parseInt(id, 16), data: Buffer.from(hex, 'hex') });
  }
  return states;
}

describe('the logs', () => {
  test.for(['candump', 'asc'])(
    'python-can and cantools read the %s log to the trace',
    async (kind, { skip }) => {
      if (noPython) skip(noPython);
      const frames = await askPython('test/stand-in/can/read_log.py', SHIPPED_DBC, exported[kind]);
      const [pedals, steering] = ['PedalCommand', 'SteeringCommand'].map((name) =>
        frames.filter(({ message }) => message === name),
      );
      for (const stream of [pedals, steering]) {
        expect(stream.map(({ time, Counter, hasProfile5Crc }) => [time, Counter, hasProfile5Crc])).toEqual(
          stream.map((_, i) => [i / 100, i % 256, true]),
        );
        expect(stream.map(({ Enable }) => Enable).join('')).toMatch(/^0{50}1+0{50}$/);
      }
      for (let i = 0; i < CYCLES_PER_TICK * ego.length; i++) {
        const row = ego[Math.floor(i / CYCLES_PER_TICK)];
        expect({ ...pedals[LEAD_IN_CYCLES + i], ...steering[LEAD_IN_CYCLES + i] }).toMatchObject({
          Throttle: expect.closeTo(row.throttle, 3),
          Brake: expect.closeTo(row.brake, 3),
          SteeringWheelAngle: expect.closeTo(row.steer * 0.6 * 15, 3),
        });
      }
    },
  );

  test("played into the rig, they engage it, retrace the run's path and stop the car", () => {
    const events = [];
    const [{ x, y, speed }] = ego;
    const onEvent = ({ what }) => events.push(what);
    const bench = new Bench({ x: x - (speed * (LEAD_IN_CYCLES + 1)) / 100, y, speed, onEvent });
    const states = playInto(bench, exported.candump);
    const errors = ego.map((row, tick) => {
      const state = states[LEAD_IN_CYCLES + CYCLES_PER_TICK * tick];
      return Math.hypot(state.x - row.x, state.y - row.y);
    });
    expect(Math.max(...ego.map((row) => Math.abs(row.y)))).toBeGreaterThan(0.5);
    expect(Math.max(...errors)).toBeLessThan(0.01);
    expect(events).toEqual(['engaged', 'standing', 'standby']);
    expect(bench.inspect().rejectedFrames).toBe(0);
  });

  test('on a slippery road the stop is gentler, and still ends before enable does', async () => {
    const { candump } = await exportRun(
      readStoredRun(editedRun(withResult({ settings: { road: { friction: 0.2 } } }))),
    );
    const events = [];
    playInto(new Bench({ speed: 20, friction: 0.2, onEvent: ({ what }) => events.push(what) }), candump);
    expect(events).toEqual(['engaged', 'standing', 'standby']);
  });
});

describe.skipIf(noPython)('with a mapping', () => {
  const gatewayFile = (name) => join(dirname(SHIPPED_DBC), name);

  async function exportWith(mapping, run = editedRun({})) {
    const warnings = [];
    const python = await pythonEnvironment(CAN_PYTHON);
    const encode = mappedFrames({ mapping, python, onWarning: (warning) => warnings.push(warning) });
    return { ...(await exportRun(readStoredRun(run), run, encode)), warnings };
  }

  test("the gateway's codec writes the same bytes for the shipped DBC", async () => {
    // With four decimals no value is half a step, which Python and JavaScript round differently.
    const run = editedRun({ 'trace.csv': (text) => text.replace(/(\.\d{4})\d+/g, '$1') });
    const ours = readFileSync((await exportRun(readStoredRun(run))).candump, 'utf8');
    const { candump, warnings } = await exportWith(gatewayFile('cilqr.yaml'), run);
    expect(readFileSync(candump, 'utf8')).toBe(ours);
    expect(warnings).toEqual([]);
  });

  test('another DBC gets its own layout, units, sign and ratio, and a warning of its limits', async () => {
    const run = editedRun({
      'trace.csv': (text) => text.replace(/^(1,ego(,[^,]*){8}),[^,]*,[^,]*/m, '$1,0.9,0'),
    });
    const { asc, warnings } = await exportWith(gatewayFile('kit.yaml'), run);
    const frames = await askPython('test/stand-in/can/read_log.py', gatewayFile('kit.dbc'), asc);
    expect(frames[LEAD_IN_CYCLES - 1].Mode).toBe(1);
    expect(frames[LEAD_IN_CYCLES]).toMatchObject({
      Mode: 2,
      Accelerator: expect.closeTo(100 * ego[0].throttle, 0.9),
      Handwheel: expect.closeTo((-ego[0].steer * 0.6 * 16.5 * 180) / Math.PI, 0.9),
    });
    expect(warnings).toEqual([expect.stringContaining('limits at 1.50 s')]);
  });

  async function exportedKit(name) {
    const file = (ending) => packageFile(`python-shim/tests/gateway/kits/${name}${ending}`);
    const { candump } = await exportWith(file('.yaml'));
    return askPython('test/stand-in/can/read_log.py', file('.dbc').replace('-speed', ''), candump);
  }

  test("a kit's periods, spacing and handshakes are kept", async () => {
    const frames = await exportedKit('like-pacmod3');
    expect(frames.slice(0, 6).map(({ time }) => time)).toEqual([0, 0.001, 0.002, 0.003, 0.004, 0.033]);
    const wheel = frames.filter((frame) => 'Pace' in frame);
    const states = wheel.map(({ Forget, Engage }) => (Forget ? 'c' : Engage ? 'e' : '-')).join('');
    expect(states).toMatch(/^-{3,}c{5,}-{5,}e+-{5,}$/);
  });

  test("a commanded speed follows the run's own motion, and ends at 0", async () => {
    const frames = (await exportedKit('like-raptor-speed')).filter((frame) => 'Jerk' in frame);
    const hardest = ego.reduce((most, row) => (row.acceleration < most.acceleration ? row : most));
    const sent = frames.find(({ time }) => time >= hardest.time + 0.5 - 1e-6);
    expect(sent.Speed).toBeCloseTo(hardest.speed + 0.5 * hardest.acceleration, 2);
    const lastSecond = frames.filter(({ On }) => On).slice(-50);
    expect(new Set(lastSecond.map(({ Speed }) => Speed))).toEqual(new Set([0]));
  });

  test('a mapping that cannot be read is bad input', async () => {
    await expect(exportWith(join(folder, 'none.yaml'))).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringMatching(/none\.yaml: .*check the path/),
    });
  });
});

describe('the trajectory', () => {
  test("repeats the ego's rows", () => {
    const rows = readCsv(exported.trajectory).map(({ curvature, distance, ...copied }) => copied);
    expect(Object.keys(rows[0])).toEqual(['time', 'x', 'y', 'heading', 'speed', 'acceleration', 'yaw_rate']);
    expect(ego).toMatchObject(rows);
  });

  test('has the curvature and length of a circle, and keeps the curvature at a stand', async () => {
    const circle = Array.from({ length: 101 }, (_, i) => {
      const [heading, speed] = [i / 100, i < 100 ? 10 : 0];
      const [x, y] = [50 * Math.sin(heading), 50 * (1 - Math.cos(heading))];
      return { time: i / 20, x, y, heading, speed, acceleration: 0, yawRate: speed / 50 };
    });
    const path = scratchFile('trajectory.csv', '');
    await writeTrajectory(circle, path);
    expect(readCsv(path).at(-1)).toMatchObject({ curvature: 0.02, distance: expect.closeTo(50, 3) });
  });
});

describe('the input', () => {
  test('may have a byte-order mark and Windows line ends', async () => {
    const run = editedRun({ 'trace.csv': (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}` });
    const { candump } = await exportRun(readStoredRun(run));
    expect(readFileSync(candump, 'utf8')).toBe(readFileSync(exported.candump, 'utf8'));
  });

  test.each([
    ['missing', () => undefined, /kept no trace\.csv; make one with `cilqr run /],
    ['empty', () => '', /no row of the ego/],
    ['foreign', () => 'time,speed\n1,2,3\n', /trace\.csv:1: this is not a trace of cilqr/],
    [
      'with semicolons',
      (text) => text.replaceAll(',', ';').replaceAll('.', ','),
      /:1: a spreadsheet has saved/,
    ],
    [
      'with decimal commas',
      (text) => text.replace(/(-?\d+)\.(\d+)/g, '"$1,$2"'),
      /:2: throttle is.*decimal commas/,
    ],
    ['cut short', (text) => text.slice(0, -12), /:645: this row has \d+ of 15 fields/],
    ['sorted', (text) => text.replace('\n1,ego', '\n0.5,ego'), /:82: time goes from 0.95 to 0.5 s/],
    ['with rows cut out', (text) => text.replace(/^[1-4]\b.*\n/gm, ''), /from 0.95 to 5 s/],
    [
      'out of range',
      (text) => text.replace(/^(0,ego(,[^,]*){8}),[^,]*/m, '$1,50'),
      /throttle is "50", not a number from 0 to 1/,
    ],
    ['binary', () => Buffer.alloc(2 ** 18, 1), /this is not CSV/],
  ])('a trace that is %s is refused, and nothing is left behind', async (_, edit, message) => {
    const run = editedRun({ 'trace.csv': edit });
    const before = readdirSync(run);
    await expect(async () => exportRun(readStoredRun(run))).rejects.toThrow(message);
    expect(readdirSync(run)).toEqual(before);
  });

  test.each([
    ['missing', { 'result.json': () => undefined }, /no result\.json here/],
    ['foreign', { 'result.json': () => '{"ok": true}' }, /not the result of a cilqr run/],
    ['newer', withResult({ version: 2 }), /upgrade cilqr/],
    [
      'of an unknown car',
      withResult({ simulator: { name: 'carla', blueprint: 'vehicle.audi.tt' } }),
      /--profile/,
    ],
  ])('a result that is %s is refused', (_, edits, message) => {
    expect(() => readStoredRun(editedRun(edits))).toThrow(message);
  });

  test("a failed CARLA run is steered by its own car's profile, with warnings", () => {
    const simulator = { name: 'carla', blueprint: 'vehicle.tesla.model3' };
    const { profile, warnings } = readStoredRun(editedRun(withResult({ simulator, verdict: 'fail' })));
    expect(profile).toBe(CARLA_MODEL3);
    expect(warnings).toEqual([expect.stringContaining('"fail"'), expect.stringContaining('not converted')]);
  });
});

describe('cilqr export', () => {
  test('writes beside the run, with no Python on the path', async () => {
    const run = editedRun({});
    const { exitCode, stdout } = await cilqr(['export', join(run, 'result.json')], { env: { PATH: '' } });
    expect(exitCode).toBe(0);
    for (const name of ['commands.log', 'commands.asc', 'trajectory.csv']) {
      expect(stdout).toContain(join(run, name));
      expect(readFileSync(join(run, name), 'utf8')).toBe(readFileSync(join(folder, 'export', name), 'utf8'));
    }
  });

  test('refuses --python without --mapping', async () => {
    const { exitCode, stderr } = await cilqr(['export', editedRun({}), '--python', 'python3']);
    expect([exitCode, stderr]).toEqual([2, expect.stringContaining('--python needs --mapping')]);
  });

  test('ends with status 2 on a bad folder', async () => {
    const { exitCode, stderr } = await cilqr(['export', join(folder, 'nowhere')]);
    expect([exitCode, stderr]).toEqual([2, expect.stringContaining('there is no such folder')]);
  });
});
