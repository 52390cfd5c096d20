// Closed loops on the virtual clock, with the rig on the far side of a mapping.

import { parseFault } from '../../src/cli/options/rig-faults.js';
import { packageFile } from '../../src/input/package-files.js';
import { run } from '../../src/library.js';
import { externalFarEnd } from '../../src/simulator/can/far-end.js';
import { CAN_PYTHON } from '../../src/simulator/can/gateway.js';
import { pythonEnvironment } from '../../src/simulator/link/python-environment.js';
import { Bench } from '../../src/stand-in/can/bench.js';
import { describeMapping } from '../../src/stand-in/can/describe-mapping.js';
import { changeLane, scenario } from './scenarios.js';

export const testKit = (name) => packageFile(`python-shim/tests/gateway/kits/${name}.yaml`);

export async function loadKit(mapping, dbc?) {
  return {
    mapping,
    dbc,
    description: await describeMapping(await pythonEnvironment(CAN_PYTHON), mapping, dbc),
  };
}

/** A slower car changes in from the right. With no answer, the ego hits it. */
export function cutIn({ speed, otherSpeed, ahead, duration = 5 }) {
  const traffic = [{ lane: 1, ahead, speed: otherSpeed, events: [changeLane(0, 2)] }];
  return scenario({ ego: { speed }, traffic, duration });
}

/** `can` is from `openVirtualCan`. The car coasts once disabled, so only the gateway can have stopped it. */
export async function driveKit(
  can,
  { description, ...files },
  source,
  { faults = [], speed = 0, seed = 1, ...options } = {},
) {
  const bench = new Bench({
    description,
    speed,
    seed,
    faults: faults.map(parseFault),
    whenDisabled: 'coast',
  });
  const farEnd = externalFarEnd({ interface: 'virtual', channel: '0' }, false, () => {});
  const result = await run(source, {
    ...options,
    simulator: can.connect(bench, { ...files, farEnd }).simulator,
  });
  const causes = result.simulator.bus?.changes.map(({ cause }) => cause);
  return { result, causes, truth: bench.inspect() };
}
