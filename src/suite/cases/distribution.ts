import { parse } from 'node:path';
import type { Parameters } from '../../evaluation/summary.js';
import { show } from '../../input/errors.js';
import { type Files, pathFrom } from '../../input/files.js';
import type { XmlElement } from '../../input/xml.js';
import { readXml } from '../../input/xml.js';
import { kindOf } from '../../scenario/file-kind.js';
import { meetsConstraints } from '../../scenario/openscenario/document/constraints.js';
import {
  type Declarations,
  declarationFor,
  declarationsOf,
  ParameterScope,
  parameterName,
} from '../../scenario/openscenario/document/parameter-scope.js';
import { typed } from '../../scenario/openscenario/document/parameter-type.js';
import { checkRevision } from '../../scenario/openscenario/document/resolve.js';
import { type Axis, type CaseList, combination, combinations, rangeOf, type Variety } from './case.js';

interface NamedAxis extends Axis {
  /** The parameters that it sets at any of its points. */
  readonly names: readonly string[];
}

function axisOf(points: readonly Parameters[]): NamedAxis {
  const names = [...new Set(points.flatMap((point) => Object.keys(point)))];
  return { names, size: points.length, at: (index) => ({ name: '', values: points[index] }) };
}

function atLeastOne(parent: XmlElement, name: string): XmlElement[] {
  parent.child(name);
  return parent.all(name);
}

/** An expression is left for the case's scope, where the other parameters are known. */
function writtenValue(element: XmlElement, declaration: XmlElement): Parameters[string] {
  const text = element.string('value');
  return text.startsWith('$') ? text : typed(text, declaration, element);
}

function rangeAxis(range: XmlElement, name: string, declaration: XmlElement): NamedAxis {
  const limits = range.child('Range');
  const [from, to, step] = [
    limits.number('lowerLimit'),
    limits.number('upperLimit'),
    range.number('stepWidth'),
  ];
  if (step <= 0) throw range.error(`stepWidth is ${step}; it must be more than 0`);
  if (to < from) throw limits.error('ends below its start; swap lowerLimit and upperLimit');
  const { size, at } = rangeOf(from, to, step);
  return {
    names: [name],
    size,
    range: { name, min: from, max: at(size - 1), step },
    at: (index) => ({ name: '', values: { [name]: typed(at(index), declaration, range) } }),
  };
}

function singleAxis(element: XmlElement, declarations: Declarations): NamedAxis {
  const name = parameterName(element, 'parameterName');
  const declaration = declarationFor(name, declarations, element);
  const custom = element.find('UserDefinedDistribution');
  if (custom) throw custom.error('means something only to the tool that defines it; list the values instead');
  const range = element.find('DistributionRange');
  if (range) return rangeAxis(range, name, declaration);
  const values = atLeastOne(element.child('DistributionSet'), 'Element');
  return axisOf(values.map((value) => ({ [name]: writtenValue(value, declaration) })));
}

function valueSetAxis(element: XmlElement, declarations: Declarations): NamedAxis {
  const assigned = (assignment: XmlElement): [string, Parameters[string]] => {
    const name = parameterName(assignment, 'parameterRef');
    return [name, writtenValue(assignment, declarationFor(name, declarations, assignment))];
  };
  const sets = atLeastOne(element.child('ValueSetDistribution'), 'ParameterValueSet');
  return axisOf(sets.map((set) => Object.fromEntries(atLeastOne(set, 'ParameterAssignment').map(assigned))));
}

const READERS = new Map([
  ['DeterministicSingleParameterDistribution', singleAxis],
  ['DeterministicMultiParameterDistribution', valueSetAxis],
]);

function axesOf(distribution: XmlElement, declarations: Declarations): NamedAxis[] {
  const stochastic = distribution.find('Stochastic');
  if (stochastic) {
    throw stochastic.error(
      'is not supported; name the scenario in a suite file, and draw with its "samples"',
    );
  }
  const varied = new Set<string>();
  return distribution.child('Deterministic').children.map((element) => {
    const read = READERS.get(element.name);
    if (!read) throw element.error(`is no distribution; use ${[...READERS.keys()].join(' or ')}`);
    const axis = read(element, declarations);
    for (const name of axis.names) {
      if (varied.has(name)) throw element.error(`varies ${show(name)} a second time; keep one`);
      varied.add(name);
    }
    return axis;
  });
}

/**
 * The cases of a <ParameterValueDistribution>. Each is named by its number among all combinations, so a
 * changed constraint renames none.
 */
export function distributionCases(root: XmlElement, files: Files, mostCases: number): CaseList {
  checkRevision(root);
  const distribution = root.child('ParameterValueDistribution');
  const reference = distribution.child('ScenarioFile');
  const file = pathFrom(root.place.file, reference.string('filepath'));
  const scenario = readXml(file, files);
  if (kindOf(scenario) !== 'openscenario')
    throw reference.error(`names ${file}, which is no OpenSCENARIO scenario`);
  const declarations = declarationsOf(scenario);
  const axes = axesOf(distribution, declarations);
  const size = combinations(axes);
  if (size > mostCases) {
    throw distribution.error(`has ${size} combinations, over the limit of ${mostCases}; take wider steps`);
  }
  const varied = axes.flatMap(({ names }) => names);
  const stem = parse(root.place.file).name;
  const caseOf: Variety['caseOf'] = (values) => {
    const scope = new ParameterScope(declarations, values);
    if (!meetsConstraints(scope)) return undefined;
    const parameters = Object.fromEntries(varied.map((name) => [name, scope.get(name)]));
    return { file, parameters, origin: distribution.place };
  };
  return {
    size,
    variety: { factors: axes.map((axis) => axis.range ?? axis), caseOf },
    at(index) {
      const entry = caseOf(combination(axes, index).values);
      return entry && { name: `${stem}-${String(index + 1).padStart(String(size).length, '0')}`, ...entry };
    },
  };
}
