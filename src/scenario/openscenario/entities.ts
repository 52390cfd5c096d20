import { show } from '../../input/errors.js';
import { fold, matchWord, suggest } from '../../input/words.js';
import type { XmlElement } from '../../input/xml.js';
import { type ActorKind, EGO_ID } from '../../vehicle/state.js';
import { LIMITS } from '../format.js';
import { readEach } from './blockers.js';
import { descendants, entryFor } from './elements.js';
import type { Role } from './motion/entity.js';
import { readLimits } from './motion/limits.js';
import { Notes } from './notes.js';
import { readOutline } from './outline.js';

const KINDS: Readonly<Record<string, ActorKind>> = {
  Vehicle: 'vehicle',
  Pedestrian: 'pedestrian',
  MiscObject: 'object',
};
const EGO_NAMES = ['ego', 'egovehicle', 'egocar', 'hero', 'vut', 'host'];

export const EGO_TRAILER = 'No simulator here tows, so the ego is driven without its trailer';

export function readKind(element: XmlElement, attribute: string): ActorKind {
  const type = element.word(attribute, ['vehicle', 'pedestrian', 'miscellaneous']);
  return type === 'miscellaneous' ? 'object' : type;
}

function bodyOf(object: XmlElement): XmlElement {
  return object.children.find(({ name }) => name !== 'ObjectController') ?? object.child('Vehicle');
}

interface Declared {
  readonly element: XmlElement;
  readonly name: string;
}

/** An object and the trailers written within it. Many may share one catalog entry, so these are named as in esmini. */
function withTrailers(element: XmlElement, name = element.string('name')): Declared[] {
  const trailer = bodyOf(element).find('Trailer')?.find('Trailer');
  return [{ element, name }, ...(trailer ? withTrailers(trailer, `${name}+`) : [])];
}

export function checkCoupling(tractor: Role, trailer: Role, source: XmlElement): void {
  if (tractor.hitch === undefined)
    throw source.error(`cannot be hitched, for ${tractor.name} has no <TrailerHitch>; add one`);
  if (trailer.coupler === undefined)
    throw source.error(`cannot be hitched, for ${trailer.name} has no <TrailerCoupler>; add one`);
}

function readRole({ element, name }: Declared, index: number, notes: Notes): Role {
  const body = bodyOf(element);
  const kind = entryFor(body, KINDS);
  return {
    index,
    name,
    kind,
    outline: readOutline(body, name, notes),
    limits: readLimits(body.find('Performance')),
    hitch: body.find('TrailerHitch')?.number('dx'),
    coupler: body.find('TrailerCoupler')?.number('dx'),
    element,
  };
}

function isMarkedAsEgo({ element }: Role): boolean {
  return descendants(element, 'Property').some(
    ({ attributes: { name, value } }) => name === 'type' && value === 'ego_vehicle',
  );
}

function findEgo(roles: readonly Role[], entities: XmlElement, wanted: string | undefined): Role {
  const vehicles = roles.filter(({ kind, element }) => kind === 'vehicle' && element.name !== 'Trailer');
  const names = vehicles.map(({ name }) => name);
  if (names.length === 0) throw entities.error('has no <Vehicle> to drive; add one');
  if (wanted !== undefined) {
    const name = matchWord(wanted, names);
    if (name !== undefined) return vehicles[names.indexOf(name)];
    throw entities.error(`has no vehicle ${show(wanted)} for --ego; ${suggest(wanted, names)}`);
  }
  const clues = [
    vehicles.filter(isMarkedAsEgo),
    vehicles.filter(({ name }) => EGO_NAMES.includes(fold(name))),
  ];
  const candidates = clues.find((found) => found.length > 0) ?? vehicles;
  if (candidates.length === 1) return candidates[0];
  const listed = candidates.map(({ name }) => name).join(', ');
  throw entities.error(`does not tell which vehicle to drive; choose one of ${listed} with --ego`);
}

/** The entities of a scenario, and which of them is the ego. */
export class Entities {
  readonly roles: readonly Role[];
  readonly ego: Role;
  /** What each vehicle tows at the start. */
  readonly trailers = new Map<Role, Role>();
  /** An entity's name stands for itself, and a selection's for its members. */
  readonly #named = new Map<string, readonly Role[]>();

  constructor(entities: XmlElement, ego: string | undefined, notes = new Notes()) {
    const objects = entities.all('ScenarioObject').flatMap((object) => withTrailers(object));
    if (objects.length > LIMITS.actors)
      throw entities.error(`has over ${LIMITS.actors} entities; remove some`);
    this.roles = readEach(objects, (object, index) => readRole(object, index, notes));
    for (const role of this.roles) this.#name(role.element, [role], role.name);
    for (const selection of entities.all('EntitySelection')) {
      const members = selection.child('Members');
      const kinds = members.all('ByType').map((type) => readKind(type, 'objectType'));
      this.#name(selection, [
        ...this.listedIn(members),
        ...this.roles.filter(({ kind }) => kinds.includes(kind)),
      ]);
    }
    this.ego = findEgo(this.roles, entities, ego);
    readEach(this.roles, (role) => this.#hitchUp(role, notes));
    const namesake = this.roles.find((role) => role.name === EGO_ID && role !== this.ego);
    if (namesake)
      throw namesake.element.error(`is named "${EGO_ID}", as the driven vehicle is in results; rename it`);
  }

  /** The entity or the members of the selection that an element's attribute names. */
  all(element: XmlElement, attribute = 'entityRef'): readonly Role[] {
    const name = element.string(attribute);
    const roles = this.#named.get(name);
    if (roles) return roles;
    // A trailer within a vehicle also answers to the name that it is written with.
    const written = this.roles.filter((role) => role.element.attributes.name === name);
    if (written.length === 1) return written;
    throw element.error(
      `${attribute} is ${show(name)}, which is no entity; ${suggest(name, [...this.#named.keys()])}`,
    );
  }

  one(element: XmlElement, attribute = 'entityRef'): Role {
    const roles = this.all(element, attribute);
    if (roles.length === 1) return roles[0];
    throw element.error(`${attribute} names a selection of ${roles.length}; name one entity`);
  }

  /** Those that an element's `<EntityRef>` children name, each once. */
  listedIn(element: XmlElement): Role[] {
    return [...new Set(element.all('EntityRef').flatMap((reference) => this.all(reference)))];
  }

  #hitchUp(tractor: Role, notes: Notes): void {
    const [source] = bodyOf(tractor.element).find('Trailer')?.children ?? [];
    // Catalogs leave the reference empty by default.
    if (!source || source.attributes.entityRef?.trim() === '') return;
    const trailer = source.name === 'Trailer' ? this.roles[tractor.index + 1] : this.one(source);
    checkCoupling(tractor, trailer, source);
    if (trailer === this.ego) throw source.error('has the ego towed; choose another vehicle with --ego');
    if ([...this.trailers.values()].includes(trailer))
      throw source.error(`hitches ${trailer.name} to a second vehicle; keep one`);
    for (let behind: Role | undefined = trailer; behind; behind = this.trailers.get(behind))
      if (behind === tractor) throw source.error(`has ${tractor.name} tow itself; remove it`);
    this.trailers.set(tractor, trailer);
    if (tractor === this.ego) notes.add(EGO_TRAILER, source, trailer.name);
  }

  #name(element: XmlElement, roles: readonly Role[], name = element.string('name')): void {
    if (name === '') throw element.error('has an empty name; give it one');
    if (this.#named.has(name)) throw element.error(`is named ${show(name)}, like an earlier one; rename it`);
    this.#named.set(name, [...new Set(roles)]);
  }
}
