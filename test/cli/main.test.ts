import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { cilqr } from '../support/cli.js';

async function codeLoadedBy(args) {
  const { stderr } = await cilqr(args, { env: { NODE_DEBUG: 'esm' } });
  const files = new Set(stderr.match(/file:\S+\/dist\/bundle\/[\w-]+\.js/g));
  return [...files].map((url) => readFileSync(new URL(url), 'utf8')).join('');
}

it('prints --help without loading the schemas', async () => {
  const [help, plan] = await Promise.all([codeLoadedBy(['--help']), codeLoadedBy(['plan', 'curve'])]);
  expect(help.includes('Closed-loop testing')).toBe(true);
  expect([help.includes('ZodObject'), plan.includes('ZodObject')]).toEqual([false, true]);
});
