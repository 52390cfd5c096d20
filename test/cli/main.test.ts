import { readdirSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { execa } from 'execa';
import { expect, it } from 'vitest';
import { packageFile } from '../../src/input/package-files.js';

it('prints --help without loading the schemas', async () => {
  const args = [packageFile('dist/cli/main.js'), '--help'];
  const { stdout, stderr } = await execa(process.execPath, args, { env: { NODE_DEBUG: 'esm' } });
  expect(stdout).toContain('Usage: cilqr');
  expect(stderr.includes('hosts/options.js')).toBe(true);
  expect(stderr.includes('node_modules/zod/')).toBe(false);
});

// Most tests run a bundle, which resolves imports more leniently than Node does.
it('loads every module of the command from dist', async () => {
  const names = readdirSync(packageFile('src/cli'), { recursive: true })
    .filter((name) => name.endsWith('.ts') && name !== 'main.ts')
    .map((name) => name.replace(/ts$/, 'js'));
  expect(names).toContain('failed-start.js');
  const imports = names.map(
    (name) => `import ${JSON.stringify(pathToFileURL(packageFile(`dist/cli/${name}`)))};`,
  );
  const args = ['--input-type=module', '--eval', imports.join('')];
  expect(await execa(process.execPath, args, { reject: false })).toMatchObject({ exitCode: 0, stderr: '' });
});
