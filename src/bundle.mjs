// Writes dist/bundle, the JavaScript that ships. Node takes longer to find and link some 700 modules than a short
// command takes to run, and does so again in each thread.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

/** As deep in the package as src/input is, since package-files.ts finds the root from its own place. */
const FOLDER = 'dist/bundle';

/** The library, and what starts a process or a thread. */
const ENTRIES = {
  index: 'src/index.ts',
  main: 'src/cli/main.ts',
  thread: 'src/suite/thread.ts',
  'run-module': 'src/driver/process/run-module.ts',
};

/** The libraries that every run loads, and that are slow to load. The others stay in node_modules. */
const INCLUDED = ['heap-js', 'ml-matrix', 'rxjs', 'yaml', 'zod'];

const leaveOtherPackages = {
  name: 'leave-other-packages',
  setup({ onResolve }) {
    onResolve({ filter: /^[@\w]/ }, ({ path, importer, kind }) => {
      const stays = kind !== 'entry-point' && !importer.includes('node_modules') && !INCLUDED.includes(path);
      return stays ? { external: true } : undefined;
    });
  },
};

function licenceOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  return `${name} ${version} (${license})\n\n${readFileSync(`${folder}/${file}`, 'utf8').trim()}\n`;
}

rmSync(FOLDER, { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: ENTRIES,
  outdir: FOLDER,
  bundle: true,
  splitting: true,
  format: 'esm',
  target: 'node20',
  // Picks each library's ES modules, of which the unused ones are dropped.
  platform: 'neutral',
  conditions: ['es2015'],
  mainFields: ['module', 'main'],
  // The same bytes whether or not node_modules is a link.
  preserveSymlinks: true,
  plugins: [leaveOtherPackages],
  // Names are kept, for stack traces and profiles.
  minifyWhitespace: true,
  minifySyntax: true,
  charset: 'utf8',
  legalComments: 'none',
  metafile: true,
  logLevel: 'warning',
});

const packages = Object.keys(metafile.inputs).flatMap(
  (path) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [],
);
writeFileSync(`${FOLDER}/LICENSES.txt`, [...new Set(packages)].sort().map(licenceOf).join('\n---\n\n'));

// The command keeps the path that scripts and images start it by.
writeFileSync('dist/cli/main.js', "#!/usr/bin/env node\nimport '../bundle/main.js';\n");
