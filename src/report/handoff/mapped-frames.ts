import { Readable } from 'node:stream';
import { execa } from 'execa';
import { packageVariables } from '../../simulator/link/python-environment.js';
import { throwIfFailed } from '../../simulator/link/python-failure.js';
import type { FrameEncoder } from './export-run.js';
import type { BusCommand } from './playback.js';

export interface MappedFrameOptions {
  readonly mapping: string;
  readonly dbc?: string;
  /** An interpreter that has the `can` extra. */
  readonly python: string;
  readonly onWarning: (sentence: string) => void;
}

async function* jsonLines(commands: AsyncIterable<BusCommand>): AsyncGenerator<string> {
  for await (const command of commands) yield `${JSON.stringify(command)}\n`;
}

/** Encodes for a user's own DBC with the gateway's codec, so that playback and a live run cannot differ. */
export function mappedFrames({ mapping, dbc, python, onWarning }: MappedFrameOptions): FrameEncoder {
  return async function* (commands) {
    const encoder = execa(python, ['-m', 'cilqr_shim.export', mapping, ...(dbc ? [dbc] : [])], {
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
      throwIfFailed(await encoder, `${python} could not encode the frames`);
    } finally {
      encoder.kill();
    }
  };
}
