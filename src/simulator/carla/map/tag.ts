import type { XmlElement } from '../../../input/xml.js';

const ESCAPES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

function escaped(value: string | number): string {
  return String(value).replace(/[&<>"]/g, (character) => ESCAPES[character]);
}

/** An XML element that can be changed and written. */
export class Tag {
  readonly name: string;
  readonly attributes: Record<string, string | number>;
  children: Tag[];
  text = '';

  constructor(name: string, attributes: Tag['attributes'] = {}, children: Tag[] = []) {
    this.name = name;
    this.attributes = attributes;
    this.children = children;
  }

  static copyOf({ name, attributes, children, text }: XmlElement): Tag {
    return Object.assign(new Tag(name, { ...attributes }, children.map(Tag.copyOf)), { text });
  }

  /** The descendants along a path of names. `*` is any name. */
  all(...path: string[]): Tag[] {
    return path.reduce<Tag[]>(
      (level, name) =>
        level.flatMap((tag) => tag.children.filter((child) => name === '*' || child.name === name)),
      [this],
    );
  }

  string(attribute: string): string {
    return String(this.attributes[attribute] ?? '').trim();
  }

  number(attribute: string): number {
    return Number(this.string(attribute));
  }

  set(attributes: Tag['attributes']): void {
    Object.assign(this.attributes, attributes);
  }

  remove(name: string, where: (child: Tag) => boolean = () => true): void {
    this.children = this.children.filter((child) => !(child.name === name && where(child)));
  }

  /** Puts `tags` in the place of the children of that name. */
  replace(name: string, tags: readonly Tag[]): void {
    const first = this.children.findIndex((child) => child.name === name);
    this.remove(name);
    this.children = this.children.toSpliced(first < 0 ? this.children.length : first, 0, ...tags);
  }

  toString(): string {
    const attributes = Object.entries(this.attributes).map(([key, value]) => ` ${key}="${escaped(value)}"`);
    const content = escaped(this.text) + this.children.join('');
    return `<${this.name}${attributes.join('')}${content ? `>${content}</${this.name}>` : '/>'}\n`;
  }
}

/** One record of a list of cubics. `start` holds its `s` or `sOffset`. */
export function cubic(name: string, start: Tag['attributes'], a = 0, b = 0, c = 0, d = 0): Tag {
  return new Tag(name, { ...start, a, b, c, d });
}
