// Prunes the declarations that tsc has written, and writes each module to dist for the benches. Those do not ship.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { posix } from 'node:path';
import { build } from 'esbuild';

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name.replaceAll('\\', '/')}`);

const { exclude } = JSON.parse(readFileSync('tsconfig.json', 'utf8'));
await build({
  entryPoints: filesIn('src').filter(
    (path) => /(?<!\.d)\.ts$/.test(path) && !exclude.some((folder) => path.startsWith(`${folder}/`)),
  ),
  outbase: 'src',
  outdir: 'dist',
  target: 'node20',
  charset: 'utf8',
  logLevel: 'warning',
});

// Only the declarations that the public types reach are of use to anyone.
const reached = new Set(['dist/index.d.ts']);
for (const path of reached) {
  for (const [, name] of readFileSync(path, 'utf8').matchAll(/['"](\.\.?\/[^'"]+)\.js['"]/g))
    reached.add(posix.join(posix.dirname(path), `${name}.d.ts`));
}
for (const path of filesIn('dist')) if (path.endsWith('.d.ts') && !reached.has(path)) rmSync(path);
