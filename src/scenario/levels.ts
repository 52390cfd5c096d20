import { clamp } from '../math/scalar.js';
import { MapGraph } from '../road/opendrive/graph.js';
import { locate } from '../road/opendrive/locate.js';
import type { RoadNetwork } from '../road/opendrive/network.js';
import type { ActorState } from '../vehicle/state.js';
import { hasLevels, onOtherLevels } from './openscenario/motion/height.js';
import { findPlace, type LanePlace } from './openscenario/motion/lane-place.js';
import type { Scenario } from './scenario.js';

type Places = Map<string, LanePlace | undefined>;

const STRIDE = 5; // m

/** The places of actors that start on the ego's road, found by following that from the ego, ahead and then back. */
function placesAlong(
  network: RoadNetwork,
  { road, ego, stations }: Scenario,
  start: LanePlace | undefined,
): Places {
  const places: Places = new Map();
  for (const sense of [1, -1]) {
    const due = [...(stations ?? [])]
      .filter(([, s]) => sense * (s - ego.s) >= 0)
      .sort((a, b) => sense * (a[1] - b[1]));
    let [s, place] = [ego.s, start];
    for (const [id, station] of due) {
      while (s !== station) {
        s = clamp(station, s - STRIDE, s + STRIDE);
        place = findPlace(network, road.line.poseAt(s, road.lanes[road.laneAt(s, 0)].centre(s)), place);
      }
      places.set(id, place);
    }
  }
  return places;
}

/** Follows the ego and the traffic over a map from tick to tick, to tell which of them are on its level. */
export class Levels {
  /** Those that `around` left out last. */
  leftOut: readonly ActorState[] = [];
  readonly #network: RoadNetwork;
  #ego: LanePlace | undefined;
  #places: Places;

  /** Undefined for a scenario whose roads are all on one level. */
  static of(scenario: Scenario): Levels | undefined {
    const { laneGraph } = scenario;
    return laneGraph instanceof MapGraph && hasLevels(laneGraph.network)
      ? new Levels(laneGraph.network, scenario)
      : undefined;
  }

  private constructor(network: RoadNetwork, scenario: Scenario) {
    this.#network = network;
    this.#ego = findPlace(network, scenario.ego, undefined, scenario.ego.elevation);
    this.#places = placesAlong(network, scenario, this.#ego);
  }

  /** The actors without those that pass over or under the ego. */
  around(ego: ActorState, actors: readonly ActorState[]): ActorState[] {
    const former = this.#places;
    this.#ego = findPlace(this.#network, ego, this.#ego);
    this.#places = new Map(actors.map((actor) => [actor.id, this.#placeOf(actor, former.get(actor.id))]));
    this.leftOut = actors.filter(({ id }) => !this.#sharesLevel(this.#places.get(id)));
    return actors.filter((actor) => !this.leftOut.includes(actor));
  }

  /** What is on no road is taken to. */
  #sharesLevel(place: LanePlace | undefined): boolean {
    return !(this.#ego && place && onOtherLevels(this.#network, this.#ego, place));
  }

  #placeOf(actor: ActorState, last: LanePlace | undefined): LanePlace | undefined {
    const network = this.#network;
    if (last || actor.elevation !== undefined) return findPlace(network, actor, last, actor.elevation);
    // A newcomer that may be on either of two decks is taken to be on the ego's, since that is the safer error.
    const decks = locate(network.roads.values(), actor, actor.heading).map(({ road, s, t }) =>
      findPlace(network, actor, undefined, road.elevationAt(s, t)),
    );
    return decks.find((place) => this.#sharesLevel(place)) ?? decks[0];
  }
}
