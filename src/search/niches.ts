// Keeps the nearest miss of every kind, and tries changes to each, after MAP-Elites. A descent follows the few
// nearest misses of all; a long search is for the failures behind the others. A run costs the same however many went before.

import type { Random } from '../math/random.js';
import { clamp } from '../math/scalar.js';
import type { Candidate, Points } from './descent.js';
import { FLOOR } from './margin.js';
import type { Point, Space } from './space.js';

/** The niches that are drawn for each try, of which the most promising gets it. */
const TOURNAMENT = 40;
/** Tries after which an elite counts as twice as far from failing, so that a dead end gives way to a new start. */
const PATIENCE = 30;
/** How fast a niche loses its promise with its own tries, those of its kind, and its failures: powers of each count. */
const [OWN_TRIES, KIND_TRIES, FAILURES] = [0.2, 0.25, 0.4];
/** A change moves half of the ranges by a share of their width between these, and seldom picks from a list anew. */
const [LEAST_REACH, MOST_REACH, RELISTING] = [0.08, 0.4, 0.05];
const DRAWS_EACH = 10;

/** How near a run came to one kind of failure. */
export interface Approach {
  readonly kind: string;
  /** From 1 to 0; undefined if the run is such a failure. */
  readonly room: number | undefined;
}

interface Elite {
  readonly point: Point;
  readonly room: number;
  tries: number;
}

/** One kind of failure with one value of one list, so that a value that is always close hides no other. */
interface Niche {
  readonly kind: { tries: number };
  elite?: Elite;
  tries: number;
  failures: number;
}

function distanceOf({ room, tries }: Elite): number {
  return (FLOOR + room) * (1 + tries / PATIENCE);
}

export class Niches {
  readonly #space: Space;
  readonly #points: Points;
  readonly #random: Random;
  readonly #kinds = new Map<string, { tries: number; readonly niches: Map<string, Niche> }>();
  /** Those that have an elite. */
  readonly #filled: Niche[] = [];

  constructor(space: Space, points: Points, random: Random) {
    this.#space = space;
    this.#points = points;
    this.#random = random;
  }

  note({ point, features }: Candidate, approaches: readonly Approach[]): void {
    const listed = this.#space.unordered.flatMap((isList, j) => (isList ? `${j}=${features[j]}` : []));
    for (const { kind: name, room } of approaches) {
      const kind = this.#kinds.get(name) ?? { tries: 0, niches: new Map<string, Niche>() };
      this.#kinds.set(name, kind);
      const elite = room === undefined ? undefined : { point, room, tries: 0 };
      for (const value of listed.length > 0 ? listed : ['']) {
        const niche = kind.niches.get(value) ?? { kind, tries: 0, failures: 0 };
        kind.niches.set(value, niche);
        if (elite && !niche.elite) this.#filled.push(niche);
        if (!elite) niche.failures++;
        else if (!niche.elite || distanceOf(elite) < distanceOf(niche.elite)) niche.elite = elite;
      }
    }
  }

  /** At most `count` points, fewer if few are left near the elites. */
  next(count: number): Candidate[] {
    const chosen: Candidate[] = [];
    for (
      let draw = 0;
      this.#filled.length > 0 && chosen.length < count && draw < DRAWS_EACH * count;
      draw++
    ) {
      const niche = this.#promising();
      const elite = niche.elite as Elite;
      const candidate = this.#points.candidateAt(this.#near(elite.point));
      // A try that cannot be run counts too, or an elite whose neighbours are all taken would keep its place.
      for (const each of [elite, niche, niche.kind]) each.tries++;
      if (candidate && this.#points.take(candidate)) chosen.push(candidate);
    }
    return chosen;
  }

  #promising(): Niche {
    let [best, least] = [this.#filled[0], Number.POSITIVE_INFINITY];
    for (let draw = 0; draw < TOURNAMENT; draw++) {
      const niche = this.#filled[Math.floor(this.#random.uniform(0, this.#filled.length))];
      const wear =
        (1 + niche.tries) ** OWN_TRIES *
        (1 + niche.kind.tries) ** KIND_TRIES *
        (1 + niche.failures) ** FAILURES;
      const cost = distanceOf(niche.elite as Elite) * wear;
      if (cost < least) [best, least] = [niche, cost];
    }
    return best;
  }

  #near(point: Point): Point {
    const random = this.#random;
    const reach = LEAST_REACH * (MOST_REACH / LEAST_REACH) ** random.uniform();
    return this.#space.coordinates.map(({ ordered, size }, j) => {
      if (random.uniform() >= (ordered ? 0.5 : RELISTING)) return point[j];
      return ordered
        ? clamp(point[j] + Math.max(reach, 0.5 / size) * random.normal(), 0, 1)
        : random.uniform();
    });
  }
}
