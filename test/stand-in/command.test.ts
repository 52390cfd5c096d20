import { once } from 'node:events';
import { describe, expect, it, onTestFinished } from 'vitest';
import { Maps } from '../../src/stand-in/carla/maps.js';
import { cilqr } from '../support/cli.js';
import { scratchFile } from '../support/scratch.js';
import { needsCarlaWheel, probeOn } from './probe.js';

async function started(...flags) {
  const child = cilqr(['stand-in', '--port', '0', ...flags]);
  onTestFinished(() => child.kill());
  const line = String((await once(child.stdout, 'data'))[0]);
  const [, port] = /^A stand-in .* listening on 127\.0\.0\.1:(\d+)\n$/.exec(line);
  return { child, port };
}

describe('cilqr stand-in', () => {
  it.each(['SIGINT', 'SIGTERM'])('says what it is and where, and ends cleanly on %s', async (signal) => {
    const { child } = await started();
    child.kill(signal);
    expect(await child).toMatchObject({ exitCode: 0, stderr: '' });
  });

  it.each([
    [['--town', 'Town04'], 'NAME=FILE'],
    [['--town', 'Town04=absent.xodr'], 'absent.xodr: there is no such file'],
    [['--town', 'Town04=package.json'], 'package.json:'],
    [['--silent', 'vehicle.tardis'], 'vehicle.tesla.model3'],
    [['--mass-scale', '0'], 'from 0.1 to 10'],
  ])('refuses %j', async (flags, cure) => {
    const { exitCode, stderr } = await cilqr(['stand-in', '--port', '0', ...flags]);
    expect([exitCode, stderr]).toEqual([2, expect.stringContaining(cure)]);
  });

  describe('with the real client', () => {
    needsCarlaWheel();

    it('passes its flags on', async () => {
      const file = scratchFile('town.xodr', new Maps().load().openDrive);
      const towns = ['--town', `A=${file}`, '--town', `B=${file}`];
      const server = await started(
        ...towns,
        '--no-late',
        '--server-version',
        '0.9.15',
        '--crash-on-physics-read',
      );
      expect((await probeOn(server, 'worlds.load', { name: 'A' })).available).toHaveLength(3);
      expect((await probeOn(server, 'worlds.versions'))[1]).toBe('0.9.15-stand-in');
      expect((await probeOn(server, 'worlds.unacknowledged'))[0]).toBe(10);
      await probeOn(server, 'driving.read_physics_while_off', { timeout: 0.3 });
      expect((await server.child).exitCode).toBe(3);
    });
  });
});
