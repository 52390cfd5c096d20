import type { XmlElement } from '../../input/xml.js';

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
