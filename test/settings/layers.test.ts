import { describe, expect, it } from 'vitest';
import { labelled } from '../../src/input/located.js';
import { assignmentLayer, configLayer, PAPER_SETTINGS, resolveSettings } from '../../src/settings/layers.js';
import { settingsSchema } from '../../src/settings/schema.js';
import { scratchFile } from '../support/scratch.js';

const set = (...assignments) => resolveSettings(assignments.map(assignmentLayer));
const file = (text) => configLayer(scratchFile('c.yaml', text));

describe('resolveSettings', () => {
  it('gives the defaults without layers', () => {
    expect(resolveSettings([])).toMatchObject(settingsSchema.parse({}));
  });

  it('merges key by key, and the later layer wins under any spelling', () => {
    const { limits } = resolveSettings([
      file('version: 1\nlimits: { accel: 1, decel: 2, yawRate: 0.5 }'),
      labelled({ limits: { accel: undefined, decel: 3 } }, 'options'),
      assignmentLayer('Limits.yaw_rate=0,75'),
    ]);
    expect(limits).toEqual({
      ...resolveSettings([]).limits,
      accel: 1,
      decel: 3,
      yawRate: 0.75,
      turnYawRate: undefined,
    });
  });

  it('gives the same for a layer that is used again', () => {
    const paper = configLayer('paper');
    resolveSettings([paper, assignmentLayer('planner.weights.lane=1')]).limits.accel = 9;
    expect(resolveSettings([paper])).toMatchObject(settingsSchema.parse(PAPER_SETTINGS));
  });

  it('reads words and switches from --set', () => {
    expect(set('planner.keepLane=true', 'planner.method="printed"').planner).toMatchObject({
      keepLane: true,
      method: 'printed',
    });
  });

  it('lets the cap on all braking lie below the ordinary limit', () => {
    expect(set('limits.decel=4', 'limits.emergencyDecel=2').limits.emergencyDecel).toBe(2);
  });

  it('names the layer of a bad value, even if a later one replaces it', () => {
    const layers = [file('limits:\n  accel: -1'), assignmentLayer('limits.accel=1')];
    expect(() => resolveSettings(layers)).toThrow('c.yaml:2: limits.accel is -1; it must be at least');
  });

  it('blames a conflict on the last layer that takes part in it, once all are merged', () => {
    const layers = [file('planner:\n  horizon: 5\n  dt: 0.3'), assignmentLayer('limits.accel=1')];
    expect(() => resolveSettings(layers)).toThrow(
      'c.yaml:3: planner.horizon (5 s) must be 2 to 400 whole steps',
    );
    expect(resolveSettings([...layers, assignmentLayer('planner.horizon=4.2')]).planner.dt).toBe(0.3);
  });

  it.each([
    ['limits.decel', 'write key.path=value'],
    ['limits.decel=', 'write key.path=value'],
    ['limits.decell=3', 'unknown key "decell" in limits; did you mean "decel"?'],
    ['limits=3', 'limits is "3"; it must be a mapping'],
    ['limits.decel.max=3', 'limits.decel is a mapping'],
    ['__proto__.polluted=1', 'unknown key "__proto__"'],
    ['planner.damping.max=1e-6', 'planner.damping.initial'],
  ])('refuses --set %s', (assignment, message) => {
    expect(() => set(assignment)).toThrow(`--set ${assignment}: ${message}`);
  });

  it('refuses a config file of a newer version', () => {
    expect(() => file('version: 2')).toThrow('c.yaml:1: version is 2');
  });
});

describe('planner.haste, the released name of planner.progressWeight', () => {
  const both = (weight) => ({ progressWeight: weight, haste: weight });

  it('sets the weight, and a later layer wins under either name', () => {
    expect(set().planner).toMatchObject(both(0.05));
    expect(resolveSettings([file('planner: { Haste: 3 }')]).planner).toMatchObject(both(3));
    expect(set('planner.haste=3', 'planner.progressWeight=0').planner).toMatchObject(both(0));
    expect(set('planner.progressWeight=3', 'planner.haste=0').planner).toMatchObject(both(0));
  });

  it('lets resolved settings, which hold both, be stored and read again', () => {
    const settings = set('planner.progressWeight=2');
    expect(resolveSettings([file(JSON.stringify(settings))])).toEqual(settings);
  });

  it('is refused beside another value in the same source', () => {
    expect(() => resolveSettings([file('planner:\n  progressWeight: 1\n  haste: 2')])).toThrow(
      /c\.yaml:3.*planner\.haste is 2, but planner\.progressWeight, the same setting, is 1; keep one/,
    );
  });
});
