// A file proves by its own first bytes that we wrote it. A list of our files could be lost to kill -9, would
// be wrong once a user replaced one of them, and is not there in the folders of earlier versions.

import { closeSync, lstatSync, openSync, readSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

/** Ends the name of a file that is still being written. */
export const PARTIAL = '.partial';
/** Ends the name of an earlier command's file, where no glob for reports finds it. */
export const STALE = '.stale';

export const DRIVER_LOG = 'driver.log';
export const DRIVER_LOG_HEADER = '# cilqr: what the driver printed\n';

/** Tells one of our formats by the start of a file. */
export interface Signature {
  test(head: string): boolean;
}

/** Few signatures need more than the first, but one may follow a long name. */
const HEAD_BYTES = [1 << 10, 1 << 20];

const SIGNATURES = {
  // python-can writes these two for anyone, so `isOurs` also wants their run beside them.
  'bus.log': /^\(\d+\.\d{6}\) can0 [\dA-F]+#\w*(#\w*)?( [TR])?\r?\n/,
  'bus.asc': /^date .*\r?\nbase hex {2}timestamps absolute\r?\ninternal events logged\r?\n/,
  'result.json': /^\{\n {2}"version": \d+,\n {2}"name": "[^\n]*",\n {2}"verdict": "\w+",\n {2}"reasons": \[/,
  'report.html':
    /^<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'sha256-/,
  'trace.csv':
    /^time,entity,x,y,heading,speed,length,width,acceleration,yaw_rate,throttle,brake,steer,plan_status,clearance\b/,
  'outside.csv': /^time,phase,state,x,y,heading,speed,yaw_rate,report_age,sent_throttle,/,
  'run.mcap': /^.MCAP0\r\n($|.{17}cilqr \d)/s,
  'mcap-layout.json': /^\{\n {2}"configById": \{\n {4}"3D!scene": \{\n {6}"followTf": "ego",/,
  'summary.json':
    /^\{\n {2}"version": \d+,\n {2}"name": "[^\n]*",\n {2}"driver": "[^\n]*",\n {2}"totals": \{/,
  'search.json':
    /^\{\n {2}"version": \d+,\n {2}"name": "[^\n]*",\n {2}"driver": "[^\n]*",\n {2}"seed": \d+,\n {2}"budget": /,
  'junit.xml':
    /^<\?xml [^\n]*\n<testsuites [^\n]*\n {2}<testsuite [^\n]* skipped="0">\n {4}<properties>\n {6}<property name="driver" /,
  'cases.csv': /^name,verdict,(.*?,)?minClearance,.*?peaks\.decel,peaks\.jerk,/s,
  'driver.log': { test: (head) => head.startsWith(DRIVER_LOG_HEADER) },
  'journal.jsonl': /^\{"version":\d+,"fingerprint":\{/,
  'commands.log': /^\(0000000000\.000000\) can0 [\dA-F]+#[\dA-F]*\n/,
  'commands.asc': /^date Sat Jan 01 00:00:00\.000 2000\nbase hex {2}timestamps absolute\nno internal events/,
  'trajectory.csv': /^time,x,y,heading,speed,acceleration,yaw_rate,curvature,distance\n/,
  'solution.xml': /^<\?xml [^\n]*\n<!-- Written by cilqr export\. -->\n<CommonRoadSolution /,
} satisfies Record<string, Signature>;

const BY_NAME = new Map<string, Signature>([
  ...Object.entries(SIGNATURES),
  ['baseline.json', SIGNATURES['summary.json']],
]);

/** A simulator that failed to start is `unknown`. */
const BUS_RUN = /^ {2}"simulator": \{\n {4}"name": "(can|unknown)"/m;

export const BUS_LOGS = ['bus.log', 'bus.asc'];
/** The lead-in and the stop of a run on a bus. */
export const OUTSIDE_TABLE = 'outside.csv';
const MCAP_FILES = ['run.mcap', 'mcap-layout.json'];
const RUN_REPORTS = ['result.json', 'report.html', 'trace.csv'];
/** In the order in which to remove them: the bus logs go while their run still vouches for them. */
export const RUN_FILES = [...BUS_LOGS, OUTSIDE_TABLE, ...RUN_REPORTS, ...MCAP_FILES, DRIVER_LOG];
export const SUITE_REPORTS = ['summary.json', 'junit.xml', 'cases.csv', 'report.html'];
export const SEARCH_REPORTS = ['search.json', 'report.html'];
export const JOURNAL = 'journal.jsonl';

/** What one run may write. */
export function runFileNames({ mcap, bus, log }: Partial<Record<'mcap' | 'bus' | 'log', boolean>>): string[] {
  return [
    ...RUN_REPORTS,
    ...(mcap ? MCAP_FILES : []),
    ...(bus ? [...BUS_LOGS, OUTSIDE_TABLE] : []),
    ...(log ? [DRIVER_LOG] : []),
  ];
}

export function headOf(path: string, bytes = HEAD_BYTES[0]): string {
  const descriptor = openSync(path, 'r');
  try {
    const head = Buffer.allocUnsafe(bytes);
    return head.toString('utf8', 0, readSync(descriptor, head));
  } finally {
    closeSync(descriptor);
  }
}

/** No link is ours. An empty file is, since kill -9 can leave one and nothing is lost with it. */
function bears(path: string, signature: Signature | undefined): boolean {
  try {
    const found = lstatSync(path);
    if (!found.isFile()) return false;
    if (found.size === 0) return true;
    return HEAD_BYTES.some((bytes) => signature?.test(headOf(path, Math.min(bytes, found.size))));
  } catch {
    return false;
  }
}

/** Whether the folder holds a run of ours that may have been on a bus: one that was, or one cut short. */
function holdsBusRun(folder: string): boolean {
  const find = (name: string) =>
    [name, name + STALE].map((each) => join(folder, each)).find((at) => isOurs(at));
  const result = find('result.json');
  return result ? BUS_RUN.test(headOf(result, HEAD_BYTES[1])) : find('trace.csv') !== undefined;
}

/** Whether we wrote the file at `path`. Its name tells the format, unless a `signature` does. */
export function isOurs(path: string, signature?: Signature): boolean {
  if (signature) return bears(path, signature);
  const name = basename(path).replace(/\.(partial|stale)$/, '');
  return bears(path, BY_NAME.get(name)) && (!BUS_LOGS.includes(name) || holdsBusRun(dirname(path)));
}
