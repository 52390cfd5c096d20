// Loading its hundreds of modules takes most of a short command's time, once more in each of its threads, and
// the tests start hundreds of commands. So they start a bundle of dist, made anew before every run.

import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';
import { packageFile } from '../../src/input/package-files.js';
import { BUNDLE } from './cli.js';

/** The files of dist that start a process or a thread. */
const PROGRAMS = ['cli/main.js', 'suite/thread.js', 'driver/process/run-module.js'];

const startBundledPrograms = {
  name: 'start-bundled-programs',
  setup({ onLoad }) {
    onLoad({ filter: /\.js$/ }, ({ path }) => {
      if (!path.startsWith(packageFile('dist'))) return undefined;
      const redirect = (text, name) => text.replaceAll(`'dist/${name}'`, `'${BUNDLE}/${name}'`);
      return { contents: PROGRAMS.reduce(redirect, readFileSync(path, 'utf8')) };
    });
  },
};

export async function setup() {
  const folder = packageFile(BUNDLE);
  const { outputFiles } = await build({
    entryPoints: PROGRAMS.map((name) => packageFile(`dist/${name}`)),
    outdir: folder,
    // As deep as package-files.js is in dist, so that it finds the same root.
    chunkNames: 'chunks/[name]-[hash]',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    // These load files of their own by path.
    external: ['piscina', 'bullmq', 'ioredis'],
    banner: { js: "const require = process.getBuiltinModule('module').createRequire(import.meta.url);" },
    plugins: [startBundledPrograms],
    write: false,
  });
  // What is up to date is left alone, since another run of the tests may be reading it.
  for (const { path, text } of outputFiles) {
    if (existsSync(path) && readFileSync(path, 'utf8') === text) continue;
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }
  for (const name of readdirSync(join(folder, 'chunks'))) {
    const chunk = join(folder, 'chunks', name);
    if (!outputFiles.some(({ path }) => path === chunk)) rmSync(chunk, { force: true });
  }
}
