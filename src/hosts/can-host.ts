import { setTimeout as delay } from 'node:timers/promises';
import { InputError } from '../input/errors.js';
import { CanSimulator } from '../simulator/can/can-simulator.js';
import { ASSUMED_PROFILE, externalFarEnd, type FarEnd } from '../simulator/can/far-end.js';
import { connectGateway, gatewayEndpoint } from '../simulator/can/gateway.js';
import { type MappingSource, mappingSource } from '../simulator/can/mapping-source.js';
import type { SimulatorHost } from '../simulator/simulator.js';
import { bundledRig } from './can-rig.js';
import type { HostOptions } from './options.js';
import { parseBus } from './options.js';

async function sleep(seconds: number): Promise<void> {
  if (seconds > 0) await delay(1000 * seconds);
}

function chooseFarEnd(options: HostOptions, source: MappingSource): FarEnd {
  const { can, bitrate, canArg, inject, shadow, engage, profile, profilePerRun, calibrating } = options;
  if (calibrating && shadow)
    throw new InputError('a calibration has to drive the car; drop it', { file: '--shadow' });
  if (can === undefined) {
    if (bitrate !== undefined)
      throw new InputError('the emulated rig has none; add --can', { file: '--bitrate' });
    if (canArg !== undefined)
      throw new InputError('the emulated rig takes none; add --can', { file: '--can-arg' });
    return bundledRig({ ...source, inject, python: options.python });
  }
  if (inject !== undefined)
    throw new InputError('only the emulated rig takes faults; drop --can, or give them to `cilqr rig`', {
      file: '--inject',
    });
  const address = parseBus(can, canArg);
  if (!address) throw new InputError('give INTERFACE:CHANNEL', { file: `--can ${can}` });
  if (!shadow && !engage) {
    throw new InputError('add --shadow to listen only, or --engage to drive the car', {
      file: `--can ${can}`,
    });
  }
  if (profile === undefined && !profilePerRun && !calibrating) console.error(`Warning: ${ASSUMED_PROFILE}`);
  return externalFarEnd({ ...address, bitrate }, !calibrating);
}

/** The gateway starts with the first run and serves the later ones. */
export async function openCanHost(options: HostOptions): Promise<SimulatorHost> {
  const source = mappingSource(options);
  const farEnd = chooseFarEnd(options, source);
  const endpoint = gatewayEndpoint(options.python, console.error);
  return {
    create: () =>
      new CanSimulator({
        farEnd,
        mode: options.shadow ? 'shadow' : 'engage',
        ...source,
        onNotice: options.json ? undefined : console.error,
        connect: (signal) => connectGateway(endpoint, signal),
        sleep,
      }),
    close: () => endpoint.close(),
  };
}
