import { InputError } from '../../../input/errors.js';
import type { Value } from '../../../input/expression.js';
import type { Files } from '../../../input/files.js';
import { XmlElement } from '../../../input/xml.js';
import { Catalogs } from './catalogs.js';
import { checkConstraints } from './constraints.js';
import {
  type Declarations,
  declarationFor,
  declarationsOf,
  type Overrides,
  ParameterScope,
  parameterName,
} from './parameter-scope.js';
import { typed } from './parameter-type.js';

/** A scenario with no `$name`, `${…}` or <CatalogReference> left in it. */
export interface ResolvedDocument {
  /** Each element keeps its place, which for a catalog's entry is in the catalog's file. */
  readonly root: XmlElement;
  /** The global parameters. */
  readonly parameters: ReadonlyMap<string, Value>;
}

const DEEPEST = 128;
const MOST_FROM_CATALOGS = 200_000; // elements
const NEWEST_MINOR = 3;
const CONTROLLER_HOLDERS = ['ObjectController', 'AssignControllerAction'];

/** Stands for a controller that could not be resolved. That matters only if the controller is to act. */
export class BrokenController extends XmlElement {
  readonly cause: InputError;

  constructor({ attributes, place }: XmlElement, cause: InputError) {
    super('Controller', { name: attributes.entryName ?? attributes.name ?? '' }, place);
    this.cause = cause;
  }
}

export function checkRevision(root: XmlElement): void {
  const header = root.child('FileHeader');
  const major = header.integer('revMajor');
  const minor = header.integer('revMinor');
  if (major === 1 && minor >= 0 && minor <= NEWEST_MINOR) return;
  const cure = major < 1 ? "convert it with ASAM's migration script" : 'export it at one of those';
  throw header.error(`gives revision ${major}.${minor}, but only 1.0 to 1.${NEWEST_MINOR} are read; ${cure}`);
}

function attributeText(element: XmlElement, attribute: string, scope: ParameterScope): string {
  try {
    return String(scope.attribute(element, attribute) ?? '');
  } catch (error) {
    // esmini joins words with `+`. Nothing refers to a condition by name, so the text can stand.
    if (error instanceof InputError && element.name === 'Condition' && attribute === 'name') {
      return element.string(attribute);
    }
    throw error;
  }
}

/** The element without its children. */
function substituted(element: XmlElement, scope: ParameterScope): XmlElement {
  let { attributes } = element;
  for (const attribute in element.attributes) {
    if (!element.attributes[attribute].includes('$')) continue;
    attributes = { ...attributes, [attribute]: attributeText(element, attribute, scope) };
  }
  const copy = new XmlElement(element.name, attributes, element.place);
  copy.text = element.text;
  return copy;
}

/** The declarations with the values in force, and without their constraints. */
function settled(list: XmlElement, scope: ParameterScope): XmlElement {
  const copy = new XmlElement(list.name, list.attributes, list.place);
  for (const [name, { attributes, place }] of scope.declarations) {
    const value = String(scope.get(name));
    copy.children.push(new XmlElement('ParameterDeclaration', { ...attributes, name, value }, place));
  }
  return copy;
}

function checkedScope(
  declarations: Declarations,
  overrides: Overrides,
  outer?: ParameterScope,
): ParameterScope {
  const scope = new ParameterScope(declarations, overrides, outer);
  scope.values();
  checkConstraints(scope);
  return scope;
}

/** Assigned values are worked out where the reference stands, not in the entry. */
function assignments(reference: XmlElement, declarations: Declarations, scope: ParameterScope): Overrides {
  reference.allowOnly(['ParameterAssignments']);
  for (const list of reference.children) list.allowOnly(['ParameterAssignment']);
  const given = reference.children.flatMap(({ children }) => children);
  return Object.fromEntries(
    given.map((assignment) => {
      const name = parameterName(assignment, 'parameterRef');
      const declaration = declarationFor(name, declarations, assignment);
      return [name, typed(scope.attribute(assignment, 'value'), declaration, assignment)];
    }),
  );
}

class Resolver {
  readonly #catalogs: Catalogs;
  /** The entries that are being put in, the outermost first. */
  readonly #open: XmlElement[] = [];
  #fromCatalogs = 0;

  constructor(catalogs: Catalogs) {
    this.#catalogs = catalogs;
  }

  /** `scope` holds the element's own declarations already. */
  resolve(element: XmlElement, scope: ParameterScope, depth = 0): XmlElement {
    if (depth > DEEPEST) throw element.error(`is over ${DEEPEST} levels deep; nest fewer catalog entries`);
    const copy = substituted(element, scope);
    this.#count(element.children.length);
    for (const child of element.children) {
      try {
        copy.children.push(this.#child(child, element, scope, depth + 1));
      } catch (error) {
        if (!(error instanceof InputError && CONTROLLER_HOLDERS.includes(element.name))) throw error;
        copy.children.push(new BrokenController(child, error));
      }
    }
    return copy;
  }

  #child(child: XmlElement, parent: XmlElement, scope: ParameterScope, depth: number): XmlElement {
    if (child.name === 'FileHeader') return child; // prose, in which a `$` means nothing
    if (child.name === 'CatalogReference') return this.#entry(child, parent.name, scope, depth);
    if (child.name === 'ParameterDeclarations') {
      if (child !== parent.find(child.name)) throw child.error('is given twice; merge the two');
      this.#count(sizeOf(child));
      return settled(child, scope);
    }
    const inner = child.find('ParameterDeclarations')
      ? checkedScope(declarationsOf(child), {}, scope)
      : scope;
    return this.resolve(child, inner, depth);
  }

  #entry(reference: XmlElement, holder: string, scope: ParameterScope, depth: number): XmlElement {
    const entry = this.#catalogs.entryFor(substituted(reference, scope), holder);
    if (this.#open.includes(entry)) {
      const circle = [...this.#open.slice(this.#open.indexOf(entry)), entry].map((each) =>
        each.string('name'),
      );
      throw reference.error(`leads in a circle, ${circle.join(' → ')}; remove one reference`);
    }
    const declarations = declarationsOf(entry);
    const inner = checkedScope(declarations, assignments(reference, declarations, scope), scope);
    this.#open.push(entry);
    try {
      return this.resolve(entry, inner, depth);
    } finally {
      this.#open.pop();
    }
  }

  #count(elements: number): void {
    if (this.#open.length === 0) return;
    this.#fromCatalogs += elements;
    if (this.#fromCatalogs <= MOST_FROM_CATALOGS) return;
    throw this.#open[0].error(
      `takes the catalogs' share over ${MOST_FROM_CATALOGS} elements; use fewer references`,
    );
  }
}

function sizeOf({ children }: XmlElement): number {
  return children.reduce((size, child) => size + sizeOf(child), 1);
}

/** Puts in the parameters and the catalogs' entries. `root` is left as it is. */
export function resolveDocument(root: XmlElement, files: Files, overrides: Overrides = {}): ResolvedDocument {
  checkRevision(root);
  const declarations = declarationsOf(root);
  for (const name of Object.keys(overrides)) declarationFor(name, declarations, root);
  const scope = checkedScope(declarations, overrides);
  const written = root.find('CatalogLocations');
  const locations = written && new Resolver(new Catalogs(undefined, files)).resolve(written, scope);
  const resolver = new Resolver(new Catalogs(locations, files));
  return { root: resolver.resolve(root, scope), parameters: scope.values() };
}
