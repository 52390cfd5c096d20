// Times the reports of large made-up suites: writing them, reading one as a baseline, and using the page.
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { CaseResult } from '../src/evaluation/summary.js';
import { writeSuiteFiles } from '../src/report/summary/suite-files.js';
import { readBaseline } from '../src/suite/baseline-file.js';
import { launchChromium } from '../test/report/chromium.js';
import { FAILED, headOf, madeUpCase, repeat } from '../test/report/made-up-suite.js';

const SIZES = [10_000, 30_000];
const PARAMETERS = 12;
/** Stands for a scenario and its settings, and brings a case to about 3 kB. */
const SCENARIO = Object.fromEntries(
  Array.from({ length: 110 }, (_, index) => [`setting${index}`, index + 0.25]),
);

/** Made afresh on each pass, as a journal's are read afresh. */
function* madeUpCases(count: number): Generator<CaseResult> {
  for (let index = 0; index < count; index++) {
    const values = Array.from(
      { length: PARAMETERS },
      (_, axis) => Math.round(400 * ((index * Math.sqrt(axis + 1.5)) % 1)) / 10,
    );
    yield madeUpCase(`case-${index}`, {
      parameters: Object.fromEntries(values.map((value, axis) => [`p${axis}`, value])),
      minClearance: values[2] / 7,
      scenario: SCENARIO,
      ...(values[0] - values[1] > 22 && FAILED),
    });
  }
}

async function seconds(action: () => unknown): Promise<string> {
  const start = performance.now();
  await action();
  return ((performance.now() - start) / 1000).toFixed(2);
}

const folder = mkdtempSync(join(tmpdir(), 'cilqr-bench-'));
const megabytes = (name: string) => (statSync(join(folder, name)).size / 2 ** 20).toFixed(1);
const browser = await launchChromium();
try {
  for (const size of SIZES) {
    const cases = { [Symbol.iterator]: () => madeUpCases(size) };
    const head = headOf(cases);
    const page = await browser.newPage();
    const painted = () =>
      page.evaluate('new Promise((done) => requestAnimationFrame(() => setTimeout(done)))');
    console.table({
      cases: size,
      'write all four, s': await seconds(() => writeSuiteFiles(folder, head, cases, repeat)),
      'read as a baseline, s': await seconds(() => readBaseline(join(folder, 'summary.json'))),
      'peak memory so far, MB': Math.round(process.resourceUsage().maxRSS / 1024),
      'summary.json, MB': megabytes('summary.json'),
      'report.html, MB': megabytes('report.html'),
      'open the page, s': await seconds(() =>
        page.goto(pathToFileURL(join(folder, 'report.html')).href).then(painted),
      ),
      'sort, s': await seconds(() => page.click('#cases th button[title=minClearance]').then(painted)),
      'filter, s': await seconds(() => page.fill('#search', 'tv1 p3>20').then(painted)),
    });
    await page.close();
  }
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
