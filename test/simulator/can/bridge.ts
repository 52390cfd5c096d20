import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { execa } from 'execa';
import { vi } from 'vitest';
import { startRig } from '../../../src/stand-in/can/rig.js';
import { cilqr } from '../../support/cli.js';
import { scenario } from '../../support/scenarios.js';

/** The one cause for which a test is tried again: a time-out that it did not bring about itself. */
export const RETRY_ON_STALL = { count: 7, condition: /The host stalled/ };
const TIME_OUTS = /No command came for|has arrived for|no valid report|unit reports a fault|behind the clock/;

export function checkForStall(reasons) {
  const stall = reasons.find((reason) => TIME_OUTS.test(reason));
  if (stall) throw new Error(`The host stalled for longer than a time-out: ${stall}`);
}

/** The time-out only catches a hang. */
export const eventually = (check) => vi.waitUntil(check, { timeout: 60_000, interval: 20 });

/** An orphan may stay a zombie where nothing reaps it. */
export async function isRunning(pid) {
  const { stdout } = await execa('ps', ['-o', 'stat=', '-p', `${pid}`], { reject: false });
  return /^\s*[^Z\s]/.test(stdout);
}

/** A rig in this process, and the arguments that reach it. Concurrent tests must use their own context's hooks. */
export async function openRig({ onTestFinished }, options) {
  const rig = await startRig(options);
  onTestFinished(() => rig.close());
  return { rig, can: ['--can', `socketcand:${rig.host}:${rig.port}`] };
}

/** `cilqr <command> --sim can` in a process group of its own, as a shell would start it. */
export function startBridge({ onTestFinished }, source, args = [], command = 'run') {
  const folder = mkdtempSync(join(tmpdir(), 'cilqr-'));
  const path = (name) => join(folder, name);
  const inputs = [source].flat().map((each, index) => {
    if (typeof each === 'string') return each;
    writeFileSync(path(`case${index}.json`), JSON.stringify(scenario(each)));
    return path(`case${index}.json`);
  });
  const child = cilqr([command, ...inputs, '--sim', 'can', '--out', folder, ...args], { detached: true });
  let said = '';
  let over = false;
  child.stderr.on('data', (text) => {
    said += text;
  });
  const exited = child.finally(() => {
    over = true;
  });
  onTestFinished(async () => {
    child.kill('SIGINT');
    await exited;
    rmSync(folder, { recursive: true, force: true });
  });
  const json = (name) => existsSync(path(name)) && JSON.parse(readFileSync(path(name), 'utf8'));

  return {
    pid: child.pid,
    path,
    json,
    /** Waits for time zero, and gives the ids of the bridge's own children. */
    async underWay() {
      await eventually(() => over || said.includes('Time zero.'));
      const [gateway, rig] = await Promise.all(
        ['cilqr_shim.gateway', 'main.js rig'].map(async (pattern) => {
          const { stdout } = await execa('pgrep', ['-P', `${child.pid}`, '-f', pattern], { reject: false });
          return stdout ? Number(stdout) : undefined;
        }),
      );
      if (gateway !== undefined) return { gateway, rig };
      checkForStall(json('result.json').reasons ?? []);
      throw new Error(`The run ended too early: ${said}${(await exited).stdout}`);
    },
    async ended() {
      const { exitCode, stdout, stderr } = await exited;
      const result = json('result.json');
      const changes = result ? (result.simulator.bus?.changes ?? []) : [];
      const trace = result ? parse(readFileSync(path('trace.csv')), { columns: true, cast: true }) : [];
      return {
        exitCode,
        stdout,
        stderr,
        result,
        reasons: [...changes.map(({ reason }) => reason), ...(result.reasons ?? [])],
        states: changes.map(({ to, cause }) => `${to}: ${cause}`),
        ego: trace.filter(({ entity }) => entity === 'ego'),
      };
    },
  };
}
