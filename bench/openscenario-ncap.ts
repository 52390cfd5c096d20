// The default driver on Euro NCAP's variations with a pedestrian, a cyclist, or a crossing or turning vehicle.
// Usage, after a build: npm run bench:openscenario-ncap -- CHECKOUT [--sample N] [--only REGEXP] [--workers N]
// CHECKOUT is that of vectorgrp/OSC-NCAP-scenarios. Each file is sampled on its own, so none crowds out the rest.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { execa } from 'execa';
import type { RunResult } from '../src/index.js';
import { packageFile } from '../src/input/package-files.js';

/** By the protocol's abbreviations. CPRA is left out, for its ego reverses. */
const KINDS = {
  Pedestrians: /CP(?!RA)/,
  Cyclists: /CB/,
  'Crossing and turning vehicles': /scp|tap/,
};
/** CPTAn has no file of variations, only of single cases. */
const VARIATIONS = /(_Variation_|CPTAn|Range\W).*\.xosc$/;
/** CPLA and CBLA stop only once the ego is 2 m/s slower than its target, which one that follows it never is. s. */
const DURATION = '60';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    sample: { type: 'string', default: '5' },
    only: { type: 'string', default: '' },
    workers: { type: 'string' },
  },
});
if (!positionals[0]) throw new Error('Give the checkout of OSC-NCAP-scenarios.');
const root = join(positionals[0], 'OpenSCENARIO/NCAP');

/** The suite prints each case that fails, with the command that repeats it. */
async function resultsOf(file: string): Promise<RunResult[]> {
  const out = packageFile(join('out/ncap-crossing', file.replace(/\W+/g, '-')));
  const args = [packageFile('dist/cli/main.js'), 'suite', join(root, file), '--sample', flags.sample];
  args.push('--duration', DURATION, '--out', out, '--json');
  if (flags.workers) args.push('--workers', flags.workers);
  const { stdout } = await execa(process.execPath, args, { stderr: 'inherit', reject: false });
  if (!stdout) throw new Error(`${file} did not run.`);
  return JSON.parse(readFileSync(join(out, 'summary.json'), 'utf8')).cases;
}

const files = readdirSync(root, { recursive: true, encoding: 'utf8' }).filter(
  (file) => VARIATIONS.test(file) && new RegExp(flags.only).test(file),
);
const rows = [];
for (const [kind, pattern] of Object.entries(KINDS)) {
  const own = files.filter((file) => pattern.test(file)).sort();
  const results: RunResult[] = [];
  for (const file of own) results.push(...(await resultsOf(file)));
  const count = (counts: (result: RunResult) => unknown): number => results.filter(counts).length;
  rows.push({
    kind,
    files: own.length,
    cases: results.length,
    pass: count(({ verdict }) => verdict === 'pass'),
    'avoidable collisions': count(({ collision }) => collision?.avoidable),
    'other collisions': count(({ collision }) => collision && !collision.avoidable),
    'other failures': count(({ verdict, collision }) => verdict !== 'pass' && !collision),
  });
}
console.table(rows);
