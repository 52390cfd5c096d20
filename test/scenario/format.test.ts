import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { parseDocument } from '../../src/input/document.js';
import { packageFile } from '../../src/input/package-files.js';
import { scenarioJsonSchema } from '../../src/scenario/format.js';
import { bundledScenarioNames } from '../../src/scenario/load.js';
import { buildScenario } from '../../src/scenario/native/build.js';

const validate = new Ajv({ allowUnionTypes: true }).compile(scenarioJsonSchema());
const bundled = (name) => readFileSync(packageFile(`carla-scenarios/${name}.yaml`), 'utf8');

describe('the JSON Schema', () => {
  it('is current in docs/ (refresh it with `vitest run --update`)', async () => {
    const text = `${JSON.stringify(scenarioJsonSchema(), null, 2)}\n`;
    await expect(text).toMatchFileSnapshot(packageFile('docs/scenario.schema.json'));
  });

  it.each(bundledScenarioNames())('accepts %s', (name) => {
    validate(parse(bundled(name)));
    expect(validate.errors).toBeNull();
  });

  it.each([
    ['laneWidth', 'laneWitdh'],
    ['duration: 8', ''],
    ['version: 1', 'version: 2'],
    ['lane: 2', 'lane: 0'],
    ['speed: 20', 'speed: -20'],
    ['speed: 20', 'speed: -20 km/h'],
    ['speed: 20', 'speed: 20 kg'],
    ['emergencyDecel', 'emergency'],
  ])('refuses %j written as %j', (from, to) => {
    expect(validate(parse(bundled('paper-one-car').replace(from, to)))).toBe(false);
  });
});

it('builds the example in docs/scenarios.md', () => {
  const [, example] = /```yaml\n(.*?)```/s.exec(readFileSync(packageFile('docs/scenarios.md'), 'utf8'));
  expect(buildScenario(parseDocument(example, 'example')).createDirector().events).toHaveLength(2);
});
