import { Random } from '../math/random.js';
import { norm } from '../math/scalar.js';
import type { Settings } from '../settings/schema.js';
import type { ActorState } from '../vehicle/state.js';
import { inSight } from './occlusion.js';

export interface Observation {
  /** When it was taken, which is earlier than now by the sensor's delay. */
  readonly time: number;
  readonly actors: readonly ActorState[];
}

export type Sight = Pick<Settings['sensor'], 'range' | 'occlusion'>;

/** The actors that a sensor at the ego's centre can report. */
export function perceptible(
  ego: ActorState,
  actors: readonly ActorState[],
  { range, occlusion }: Sight,
): ActorState[] {
  const inRange = actors.filter((actor) => norm(actor.x - ego.x, actor.y - ego.y) <= range);
  return occlusion ? inSight(ego, inRange) : inRange;
}

/** Turns the true traffic into what the ego perceives: limited in range, late, noisy and incomplete. */
export class Sensor {
  readonly #settings: Settings['sensor'];
  readonly #random: Random | undefined;
  readonly #pending: Observation[] = [];

  constructor(settings: Settings['sensor'], seed: number) {
    const { positionNoise, velocityNoise, headingNoise, dropout } = settings;
    this.#settings = settings;
    this.#random = positionNoise + velocityNoise + headingNoise + dropout > 0 ? new Random(seed) : undefined;
  }

  /** Until the delay has passed for the first time, the first observation is repeated. */
  observe(time: number, ego: ActorState, actors: readonly ActorState[]): Observation {
    const { delay } = this.#settings;
    const pending = this.#pending;
    const seen = perceptible(ego, actors, this.#settings);
    pending.push({ time, actors: this.#random ? this.#degrade(seen, this.#random) : seen });
    while (pending.length > 1 && pending[1].time <= time - delay + 1e-9) pending.shift();
    return pending[0];
  }

  #degrade(actors: readonly ActorState[], random: Random): ActorState[] {
    const { positionNoise, velocityNoise, headingNoise, dropout } = this.#settings;
    return actors
      .filter(() => random.uniform() >= dropout)
      .map((actor) => ({
        ...actor,
        x: actor.x + positionNoise * random.normal(),
        y: actor.y + positionNoise * random.normal(),
        heading: actor.heading + headingNoise * random.normal(),
        vx: actor.vx + velocityNoise * random.normal(),
        vy: actor.vy + velocityNoise * random.normal(),
      }));
  }
}
