import { show } from '../../input/errors.js';
import { fold, matchWord, suggest } from '../../input/words.js';
import type { XmlElement } from '../../input/xml.js';
import { type ActorKind, EGO_ID } from '../../vehicle/state.js';
import { LIMITS } from '../format.js';
import { readEach } from './blockers.js';
import { bound, descendants, entryFor, unsupported } from './elements.js';
import type { Limits, Role } from './motion/entity.js';
import { readOutline } from './outline.js';
import { Notes } from './reading.js';

const KINDS: Readonly<Record<string, ActorKind>> = {
  Vehicle: 'vehicle',
  Pedestrian: 'pedestrian',
  MiscObject: 'object',
};
const EGO_NAMES = ['ego', 'egovehicle', 'egocar', 'hero', 'vut', 'host'];

export function readLimits(element: XmlElement | undefined): Limits {
  return {
    maxSpeed: bound(element, 'maxSpeed'),
    maxAcceleration: bound(element, 'maxAcceleration'),
    maxDeceleration: bound(element, 'maxDeceleration'),
  };
}

export function readKind(element: XmlElement, attribute: string): ActorKind {
  const type = element.word(attribute, ['vehicle', 'pedestrian', 'miscellaneous']);
  return type === 'miscellaneous' ? 'object' : type;
}

function readRole(element: XmlElement, index: number, notes: Notes): Role {
  const body = element.children.find(({ name }) => name !== 'ObjectController') ?? element.child('Vehicle');
  const kind = entryFor(body, KINDS);
  const trailer = body.find('Trailer');
  if (trailer?.children.some((towed) => towed.name !== 'TrailerRef' || towed.string('entityRef') !== ''))
    throw unsupported(trailer, 'lengthen the <BoundingBox> of the towing vehicle in its place');
  const name = element.string('name');
  return {
    index,
    name,
    kind,
    outline: readOutline(body, name, notes),
    limits: readLimits(body.find('Performance')),
    element,
  };
}

function isMarkedAsEgo({ element }: Role): boolean {
  return descendants(element, 'Property').some(
    ({ attributes: { name, value } }) => name === 'type' && value === 'ego_vehicle',
  );
}

function findEgo(roles: readonly Role[], entities: XmlElement, wanted: string | undefined): Role {
  const vehicles = roles.filter(({ kind }) => kind === 'vehicle');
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
  /** An entity's name stands for itself, and a selection's for its members. */
  readonly #named = new Map<string, readonly Role[]>();

  constructor(entities: XmlElement, ego: string | undefined, notes = new Notes()) {
    const objects = entities.all('ScenarioObject');
    if (objects.length > LIMITS.actors)
      throw entities.error(`has over ${LIMITS.actors} entities; remove some`);
    this.roles = readEach(objects, (object, index) => readRole(object, index, notes));
    for (const role of this.roles) this.#name(role.element, [role]);
    for (const selection of entities.all('EntitySelection')) {
      const members = selection.child('Members');
      const kinds = members.all('ByType').map((type) => readKind(type, 'objectType'));
      this.#name(selection, [
        ...this.listedIn(members),
        ...this.roles.filter(({ kind }) => kinds.includes(kind)),
      ]);
    }
    this.ego = findEgo(this.roles, entities, ego);
    const namesake = this.roles.find((role) => role.name === EGO_ID && role !== this.ego);
    if (namesake)
      throw namesake.element.error(`is named "${EGO_ID}", as the driven vehicle is in results; rename it`);
  }

  /** The entity or the members of the selection that an element's entityRef names. */
  all(element: XmlElement): readonly Role[] {
    const name = element.string('entityRef');
    const roles = this.#named.get(name);
    if (roles) return roles;
    throw element.error(
      `entityRef is ${show(name)}, which is no entity; ${suggest(name, [...this.#named.keys()])}`,
    );
  }

  one(element: XmlElement): Role {
    const roles = this.all(element);
    if (roles.length === 1) return roles[0];
    throw element.error(`entityRef names a selection of ${roles.length}; name one entity`);
  }

  /** Those that an element's `<EntityRef>` children name, each once. */
  listedIn(element: XmlElement): Role[] {
    return [...new Set(element.all('EntityRef').flatMap((reference) => this.all(reference)))];
  }

  #name(element: XmlElement, roles: readonly Role[]): void {
    const name = element.string('name');
    if (name === '') throw element.error('has an empty name; give it one');
    if (this.#named.has(name)) throw element.error(`is named ${show(name)}, like an earlier one; rename it`);
    this.#named.set(name, [...new Set(roles)]);
  }
}
