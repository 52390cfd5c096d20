import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const onPath = (process.env.PATH ?? '')
  .split(delimiter)
  .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)))
  .find(existsSync);

/** Why no browser can be started on this platform, if none can. */
export const noChromium =
  onPath || (process.platform === 'linux' && process.arch === 'x64')
    ? undefined
    : 'there is no chromium on PATH, and @sparticuz/chromium ships one for Linux on x64 only';

export async function launchChromium() {
  const executablePath = onPath ?? (await (await import('@sparticuz/chromium')).default.executablePath());
  return chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
}
