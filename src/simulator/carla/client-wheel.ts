import type { PythonNeeds } from '../link/python-environment.js';

/** What the `carla` 0.9.16 wheel on PyPI needs. */
export const CARLA_PYTHON: PythonNeeds = { extras: ['carla'], versions: ['3.12', '3.11', '3.10'] };

/** Why this machine cannot install that wheel, if it cannot. */
export function platformWithoutWheel(): string | undefined {
  const { platform, arch } = process;
  if (arch === 'x64' && (platform === 'linux' || platform === 'win32')) return undefined;
  return `CARLA publishes no client for ${platform} on ${arch}`;
}
