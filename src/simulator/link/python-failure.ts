import { InputError, SimulatorError } from '../../input/errors.js';

const BAD_INPUT = 2;

/** The part of execa's result that tells how a process ended. */
interface Outcome {
  readonly failed: boolean;
  readonly exitCode?: number;
  readonly stderr?: string;
  readonly shortMessage?: string;
}

/** For a module of the Python package that runs to its end. `failure` is the start of a sentence. */
export function throwIfFailed(
  { failed, exitCode, stderr = '', shortMessage }: Outcome,
  failure: string,
): void {
  if (exitCode === BAD_INPUT) throw new InputError(stderr);
  if (failed) throw new SimulatorError(`${failure}: ${stderr.split('\n').at(-1) || shortMessage}`);
}
