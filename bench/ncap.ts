// The default driver on all of Euro NCAP's car-to-car rear variations; the tests run a sample of them.
// Usage, after a build: CILQR_DATA=FOLDER npm run bench:ncap
import { join } from 'node:path';
import { execa } from 'execa';
import { packageFile } from '../src/input/package-files.js';

const CASES = 137;

const data = process.env.CILQR_DATA;
if (!data) throw new Error('Set CILQR_DATA to the folder that holds ncap/.');
const variations = join(data, 'ncap/OpenSCENARIO/NCAP/AEB_C2C_2023/Variations');

const args = [
  packageFile('dist/cli/main.js'),
  'suite',
  variations,
  '--json',
  '--out',
  packageFile('out/ncap'),
];
const { stdout, exitCode } = await execa(process.execPath, args, { stderr: 'inherit', reject: false });
if (!stdout) process.exit(exitCode || 1);
const { cases, passed } = JSON.parse(stdout).totals;
console.log(`${passed} of ${cases} pass; all ${CASES} should.`);
if (cases !== CASES || passed !== CASES) process.exitCode = 1;
