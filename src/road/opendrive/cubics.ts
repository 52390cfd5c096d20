import type { XmlElement } from '../../input/xml.js';
import { intervalOf } from '../../math/table.js';

/** OpenDRIVE's usual record list: a + b·ds + c·ds² + d·ds³, each valid until the next. Zero before the first. */
export class Cubics {
  readonly starts: readonly number[];
  readonly #coefficients: readonly (readonly number[])[];

  constructor(records: readonly XmlElement[], startAttribute: string) {
    const sorted = records.toSorted((a, b) => a.number(startAttribute) - b.number(startAttribute));
    this.starts = sorted.map((record) => record.number(startAttribute));
    this.#coefficients = sorted.map((record) => ['a', 'b', 'c', 'd'].map((name) => record.number(name)));
  }

  at(s: number): number {
    if (!(s >= this.starts[0] - 1e-6)) return 0;
    const index = intervalOf(this.starts, s);
    const [a, b, c, d] = this.#coefficients[index];
    const ds = s - this.starts[index];
    return a + ds * (b + ds * (c + ds * d));
  }
}
