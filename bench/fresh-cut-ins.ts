// The default driver on certified cut-ins that it was not tuned on. Usage: npm run bench:fresh [seed] [count]
import { execa } from 'execa';
import { freshCutIns, writeCutInSuite } from './certified-cut-ins.js';
import { CLI, inScratchFolder } from './measure.js';

const [seed = 2026, count = 3000] = process.argv.slice(2).map(Number);

await inScratchFolder(async (folder) => {
  const suite = writeCutInSuite(folder, freshCutIns(seed, count));
  const args = [CLI, 'suite', suite, '--compare=idm', '--keep=none', `--out=${folder}/out`];
  process.exitCode = (await execa(process.execPath, args, { stdout: 'inherit', reject: false })).exitCode;
});
