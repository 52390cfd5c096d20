import { createInterface } from 'node:readline';
import { execa } from 'execa';
import { InputError, SimulatorError } from '../input/errors.js';
import { packageFile } from '../input/package-files.js';
import type { FarEnd } from '../simulator/can/far-end.js';
import type { BusAddress } from '../simulator/can/protocol.js';
import type { SimulatorOptions } from './options.js';

const BAD_INPUT = 2;
const EMULATED =
  'This ran on the emulated rig: the built-in vehicle behind a software drive-by-wire unit, not hardware.';

interface RigProcess {
  readonly address: BusAddress;
  stop(): Promise<void>;
}

/** Detached, so that Ctrl-C leaves it a car to stop. It ends when its standard input closes. */
async function startRigProcess(settings: readonly string[]): Promise<RigProcess> {
  const args = [packageFile('dist/cli/main.js'), 'rig', '--port=0', '--exit-with-stdin', ...settings];
  const child = execa(process.execPath, args, { detached: true, reject: false });
  async function stop(): Promise<void> {
    child.kill('SIGKILL');
    await child;
  }
  for await (const line of createInterface(child.stdout)) {
    const [, channel, host, port] = /channel (\w+)\), listening on (\S+):(\d+)$/.exec(line) ?? [];
    if (port === undefined) continue;
    child.stdout.resume();
    return { address: { interface: 'socketcand', channel, arguments: { host, port: Number(port) } }, stop };
  }
  const { exitCode, stderr } = await child;
  if (exitCode === BAD_INPUT) throw new InputError(stderr.replace(/^.*?^error: /ms, ''));
  throw new SimulatorError(`The emulated rig did not start: ${stderr}`);
}

/** A new `cilqr rig` for each run, at the scenario's speed and on its road surface. */
export function bundledRig({
  inject = [],
  ...files
}: Pick<SimulatorOptions, 'inject' | 'mapping' | 'dbc' | 'python'>): FarEnd {
  let rig: RigProcess | undefined;
  return {
    emulated: true,
    notes: () => [EMULATED, ...(inject.length > 0 ? [`The rig injected ${inject.join(', ')}.`] : [])],
    async acquire({ scenario, settings }) {
      rig = await startRigProcess([
        `--speed=${scenario.ego.speed.toFixed(3)}`,
        `--friction=${settings.road.friction}`,
        ...Object.entries(files).flatMap(([key, path]) => (path ? [`--${key}=${path}`] : [])),
        ...inject.map((fault) => `--inject=${fault}`),
      ]);
      return rig.address;
    },
    async release() {
      await rig?.stop();
      rig = undefined;
    },
  };
}
