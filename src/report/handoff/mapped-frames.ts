import { Readable } from 'node:stream';
import { execa } from 'execa';
import { InputError, SimulatorError } from '../../input/errors.js';
import { packageVariables } from '../../simulator/link/python-environment.js';
import type { FrameEncoder } from './export-run.js';
import type { BusCommand } from './playback.js';

const BAD_INPUT = 2;

export interface MappedFrameOptions {
  readonly mapping: string;
  /** An interpreter that has the `can` extra. */
  readonly python: string;
  readonly onWarning: (sentence: string) => void;
}

async function* jsonLines(commands: AsyncIterable<BusCommand>): AsyncGenerator<string> {
  for await (const command of commands) yield `${JSON.stringify(command)}\n`;
}

/** Encodes for a user's own DBC with the gateway's codec, so that playback and a live run cannot differ. */
export function mappedFrames({ mapping, python, onWarning }: MappedFrameOptions): FrameEncoder {
  return async function* (commands) {
    const encoder = execa(python, ['-m', 'cilqr_shim.export', mapping], {
      env: packageVariables(),
      input: Readable.from(jsonLines(commands)),
      buffer: { stdout: false },
      reject: false,
    });
    try {
      for await (const line of encoder) {
        const { warning, data, ...frame } = JSON.parse(line);
        if (warning) onWarning(warning);
        else yield { ...frame, data: Buffer.from(data, 'hex') };
      }
      const { failed, exitCode, stderr, shortMessage } = await encoder;
      const lastWords = stderr?.split('\n').at(-1) || shortMessage;
      if (exitCode === BAD_INPUT) throw new InputError(stderr);
      if (failed) throw new SimulatorError(`${python} could not encode the frames: ${lastWords}`);
    } finally {
      encoder.kill();
    }
  };
}
