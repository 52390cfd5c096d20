import { describe, expect, test } from 'vitest';
import { packageFile } from '../../src/input/package-files.js';
import { noPython } from '../support/can-python.js';
import { cilqr } from '../support/cli.js';

describe.skipIf(noPython)('cilqr check-mapping', () => {
  test('prints the frames, the time-outs and what is missing', async () => {
    const { exitCode, stdout } = await cilqr(['check-mapping', 'kit']);
    expect(exitCode).toBe(0);
    expect(stdout).toContain('\n  DriveRequest  0x18FF1010, 8 bytes, every 10 ms\n');
    expect(stdout).toContain('KitReport  0x18FF1020, 6 bytes, every 20 ms, time-out 100 ms');
    expect(stdout).toMatch(/\n {2}distance cap +Only the planner/);
  });

  test('takes the DBC that it is given, and prints JSON', async () => {
    const stored = (name) => packageFile(`test/formats/${name}`);
    const { stdout } = await cilqr(['check-mapping', 'kit', '--dbc', stored('mapping-1.dbc'), '--json']);
    expect(JSON.parse(stdout).sent).toMatchObject([{ message: 'DriveRequest', period: 0.01 }]);
    const other = await cilqr(['check-mapping', 'kit', '--dbc', stored('mapping-2.dbc')]);
    expect([other.exitCode, other.stderr]).toEqual([
      2,
      expect.stringContaining('a message of mapping-2.dbc'),
    ]);
  });

  test("says where to get a maker's DBC", async () => {
    const { exitCode, stderr } = await cilqr(['check-mapping', 'pacmod3']);
    expect(exitCode).toBe(2);
    expect(stderr).toMatch(/needs as_pacmod\.dbc; get it from https:\S+ and name it with --dbc/);
  });
});
