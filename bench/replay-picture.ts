// Makes docs/replay.png from a fresh run: npm run build && npx tsx bench/replay-picture.ts [seconds]
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { execa } from 'execa';
import { packageFile } from '../src/input/package-files.js';
import { launchChromium } from '../test/report/chromium.js';

const time = process.argv[2] ?? '1.2';
const folder = mkdtempSync(join(tmpdir(), 'cilqr-picture-'));
const browser = await launchChromium();
try {
  await execa('tsx', [packageFile('src/cli/main.ts'), 'run', 'paper-three-cars', '--out', folder], {
    preferLocal: true,
    stdio: 'inherit',
  });
  const page = await browser.newPage({ viewport: { width: 1280, height: 860 } });
  await page.goto(`${pathToFileURL(join(folder, 'report.html'))}#t=${time}`);
  const height = await page.$eval('#plots', (plots) => plots.getBoundingClientRect().bottom + 10);
  const clip = { x: 0, y: 0, width: 1280, height };
  await page.screenshot({ path: packageFile('docs/replay.png'), fullPage: true, clip });
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
