import type { XmlElement } from '../../input/xml.js';
import type { RoadNetwork } from '../../road/opendrive/network.js';
import type { Entities } from './entities.js';
import type { Values } from './values.js';

const MOST_NAMED = 12;

/** Gathers what a user should know about a scenario, as one warning for each subject. */
export class Notes {
  readonly #subjects = new Map<string, Map<string, string>>();

  /** Lists `element` after the words `subject`, once for each name. */
  add(subject: string, element: XmlElement, name = `<${element.name}>`): void {
    const named = this.#subjects.get(subject) ?? new Map<string, string>();
    this.#subjects.set(subject, named);
    const { file, line } = element.place;
    if (!named.has(name)) named.set(name, `${name} (${file.split(/[\\/]/).at(-1)}:${line})`);
  }

  /** For content that moves nothing. */
  ignore(element: XmlElement, name?: string): void {
    this.add('These move nothing and are left out', element, name);
  }

  get warnings(): string[] {
    return [...this.#subjects].map(([subject, named]) => {
      const more = named.size > MOST_NAMED ? `, and ${named.size - MOST_NAMED} more` : '';
      return `${subject}: ${[...named.values()].slice(0, MOST_NAMED).join(', ')}${more}.`;
    });
  }
}

export interface Dialect {
  /** The x of revision 1.x. */
  readonly minor: number;
  /** Whether the file was written for CARLA's scenario_runner. */
  readonly carla: boolean;
}

/** What the readers of positions, actions and conditions share. */
export interface Reading {
  readonly dialect: Dialect;
  readonly network: RoadNetwork;
  readonly entities: Entities;
  readonly values: Values;
  readonly notes: Notes;
  /** Whether traffic follows its script in place of a controller that is not known. */
  readonly ignoreControllers?: boolean;
}
