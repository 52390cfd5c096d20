// Every benchmark but the ten-minute one on the CAN rig, one after the other. Usage: npm run bench
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';

const BENCHES = [
  'planner',
  'ipopt',
  'loop',
  'suite',
  'whole-command',
  'noise',
  'avoidability',
  'drivers',
  'bridge',
  'vehicle',
];

for (const name of BENCHES) {
  console.log(`\n== ${name}`);
  const script = fileURLToPath(new URL(`${name}.ts`, import.meta.url));
  const { failed } = await execa('tsx', [script], { preferLocal: true, stdio: 'inherit', reject: false });
  if (failed) process.exitCode = 1;
}
