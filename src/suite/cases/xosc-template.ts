import type { Parameters } from '../../evaluation/summary.js';
import { InputError } from '../../input/errors.js';
import type { XmlElement } from '../../input/xml.js';
import { formatOf } from '../../scenario/foreign.js';
import { meetsConstraints } from '../../scenario/openscenario/document/constraints.js';
import {
  declarationsOf,
  type Overrides,
  ParameterScope,
} from '../../scenario/openscenario/document/parameter-scope.js';
import type { Template } from './variation.js';

/** Those of a case's parameters that the scenario takes. The rest are labels, and an empty cell is the default. */
export function overridesFor(root: XmlElement, parameters: Parameters): Overrides {
  const declarations = declarationsOf(root);
  return Object.fromEntries(
    Object.entries(parameters).filter(([name, value]) => value !== null && declarations.has(name)),
  );
}

/** An OpenSCENARIO file as a suite file's `scenario`. */
export function xoscTemplate(root: XmlElement): Omit<Template, 'name'> {
  if (formatOf(root) !== 'openscenario') {
    throw new InputError('a CommonRoad file has no parameters; list it under "scenarios"', root.place);
  }
  const declarations = declarationsOf(root);
  return {
    file: root.place.file,
    accepted: [...declarations.keys()],
    allows: (parameters) =>
      meetsConstraints(new ParameterScope(declarations, overridesFor(root, parameters))),
  };
}
