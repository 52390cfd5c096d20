import { describe, expect, it } from 'vitest';
import { RESULT_VERSION } from '../../src/evaluation/result.js';
import { labelled } from '../../src/input/located.js';
import { bundledScenarioNames, loadDraft, loadScenario } from '../../src/scenario/load.js';
import { buildScenario } from '../../src/scenario/native/build.js';
import { assignmentLayer, resolveSettings } from '../../src/settings/layers.js';
import { scratchFile } from '../support/scratch.js';

describe('loadScenario', () => {
  it('gives Table I of the paper', () => {
    const scenario = loadScenario('paper-three-cars');
    const rows = scenario
      .createDirector()
      .actors.map(({ vx, y, x, length, width }) => [vx, y, x, length, width]);
    expect(scenario.ego).toMatchObject({ x: 0, y: 0, speed: 20, length: 5, width: 2 });
    expect(rows).toEqual([
      [10, -2, 15, 5, 2],
      [10, 4, 0, 5, 2],
      [12, -4, -10, 5, 2],
    ]);
    expect(resolveSettings(scenario.config).limits.emergencyDecel).toBe(4);
    expect(loadScenario('paper-one-car').source.traffic).toEqual(scenario.source.traffic.slice(0, 1));
  });

  it.each(bundledScenarioNames())('builds %s again from its source', (name) => {
    const essence = ({ createDirector, config, ...rest }) => [
      rest,
      createDirector().actors,
      resolveSettings(config),
    ];
    const scenario = loadScenario(name);
    const again = buildScenario(labelled(JSON.parse(JSON.stringify(scenario.source)), 'copy'));
    expect(again.name).toBe(name);
    expect(essence(again)).toEqual(essence(scenario));
  });

  it('repeats the run that a result records', () => {
    const original = loadScenario('wet-road');
    const settings = resolveSettings([...original.config, assignmentLayer('road.friction=0.3')]);
    const result = { version: RESULT_VERSION, verdict: 'pass', scenario: original.source, settings };
    const draft = loadDraft(
      scratchFile('result.json', JSON.stringify({ ...result, duration: 3, driver: 'idm', seed: 7 })),
    );
    const again = draft.build();
    expect({ ...again, recorded: draft.recorded }).toMatchObject({
      source: original.source,
      duration: 3,
      recorded: { driver: 'idm', seed: 7 },
    });
    expect(resolveSettings(again.config)).toEqual(settings);
  });

  it('suggests a bundled name, but not for a path', () => {
    expect(() => loadScenario('paper-tree-cars')).toThrow('did you mean "paper-three-cars"?');
    expect(() => loadScenario('absent/curve.yaml')).toThrow(
      'absent/curve.yaml: there is no such file; check',
    );
  });
});
