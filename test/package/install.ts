import { cpSync, existsSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { execa } from 'execa';
import { packageFile } from '../../src/input/package-files.js';

/** What an earlier build or a Python run leaves in a working tree. */
export const LEFTOVERS = [
  'dist/bundle/removed.js',
  'dist/removed.d.ts',
  'python-shim/src/cilqr_shim/__pycache__/removed.pyc',
];

// As a variable, it reaches the install that npm makes inside a git dependency too.
const env = { npm_config_prefer_offline: 'true', npm_config_audit: 'false', npm_config_fund: 'false' };

/** Packing builds, so it is done in a copy: other tests run the repository's own dist. */
async function copyWorkingTree(folder) {
  const args = ['ls-files', '-z', '--cached', '--others', '--exclude-standard'];
  const { stdout } = await execa('git', args, { cwd: packageFile('') });
  for (const name of stdout.split('\0')) {
    if (name && existsSync(packageFile(name))) cpSync(packageFile(name), join(folder, name));
  }
}

export async function tarballIn(folder) {
  await copyWorkingTree(folder);
  symlinkSync(packageFile('node_modules'), join(folder, 'node_modules'), 'junction');
  for (const name of LEFTOVERS) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), '');
  }
  const { stdout } = await execa('npm', ['pack', '--silent'], { cwd: folder, env, lines: true });
  return join(folder, stdout.at(-1));
}

export async function gitUrlIn(folder) {
  await copyWorkingTree(folder);
  const git = execa({ cwd: folder });
  await git`git init --quiet`;
  await git`git add .`;
  await git`git -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false commit --quiet -m copy`;
  return `git+${pathToFileURL(folder)}`;
}

export async function install(source, folder) {
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  await execa('npm', ['install', source], { cwd: folder, env });
}
