import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { noPython, SHIPPED_DBC } from '../../support/can-python.js';
import { cilqr } from '../../support/cli.js';
import { scratchFile, scratchFolder } from '../../support/scratch.js';

const onCan = (...args) => cilqr(['run', 'curve', '--sim=can', ...args], { cwd: scratchFolder(), all: true });

describe.skipIf(noPython)('cilqr run --sim can', () => {
  test("takes a fault in the mapping's DBC for bad input", async () => {
    const dbc = scratchFile(
      'broken.dbc',
      readFileSync(SHIPPED_DBC, 'utf8').replace('PedalCommand:', 'PedalCommand'),
    );
    const { exitCode, stderr } = await onCan('--mapping=cilqr', '--dbc', dbc);
    expect([exitCode, stderr]).toEqual([2, expect.stringMatching(/broken.dbc:\d+: .*PedalCommand/)]);
  });

  test('takes an interface that python-can lacks for bad input', async () => {
    const { exitCode, stderr } = await onCan('--can=socketcam:none', '--shadow');
    expect([exitCode, stderr]).toEqual([2, expect.stringContaining('no interface "socketcam"')]);
  });

  test('names an interpreter that does not run', async () => {
    const { exitCode, all } = await onCan('--python', join(scratchFolder(), 'python'));
    expect([exitCode, all]).toEqual([3, expect.stringMatching(/--python .* does not run/)]);
  });
});
