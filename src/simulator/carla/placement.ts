// Where the scenario lies in CARLA's world. Unreal destroys an actor that is far from its origin.
import { offsetFrom, type Point, type Pose, rotateInto } from '../../geometry/box.js';
import { InputError } from '../../input/errors.js';
import { wrapAngle } from '../../math/scalar.js';
import type { ActorState } from '../../vehicle/state.js';
import type { SimulatorSetup } from '../simulator.js';
import { crowdRange } from './crowd.js';

const BOUND = 10_400; // m along each axis
const WAY_BOUND = 10_300; // m; leaves room for the lanes beside the way
const HIGHEST = 1000; // m above or below zero at which a start is left as it is
const TURNS = [0, 45, 30, 60, 15, 75].map((degrees) => (degrees * Math.PI) / 180);
const SPACING = 20; // m between the samples of the way

const RUN_IN = 60; // m
const RUN_OUT = 100; // m
/** The ego may drive this much faster than it intends: a share, and m/s on top. */
const SPEED_SHARE = 1.2;
const SPEED_MARGIN = 2;
/** CARLA takes minutes to build the mesh of a longer road. */
const LONGEST = 25_000; // m

/** The stretch of the scenario's road that the ego can get to at `speed`. */
export interface Reach {
  readonly from: number;
  readonly to: number;
  readonly speed: number;
}

/** A rigid motion. `origin` is that of CARLA's world, in the scenario's coordinates. */
export class Placement {
  readonly origin: Pose & { readonly z: number };
  readonly moves: boolean;
  readonly #bound: number;

  constructor(origin = { x: 0, y: 0, z: 0, heading: 0 }, bound = BOUND) {
    this.origin = origin;
    this.moves = Object.values(origin).some((value) => value !== 0);
    this.#bound = bound;
  }

  toCarla<Place extends Point & { readonly heading?: number }>(place: Place): Place {
    if (!this.moves) return place;
    const { x, y, heading } = this.origin;
    const turned = place.heading !== undefined && { heading: place.heading - heading };
    return { ...place, ...rotateInto(heading, place.x - x, place.y - y), ...turned };
  }

  fromCarla<State extends Pose & Pick<ActorState, 'vx' | 'vy'>>(state: State): State {
    if (!this.moves) return state;
    const { x: vx, y: vy } = rotateInto(-this.origin.heading, state.vx, state.vy);
    const heading = wrapAngle(state.heading + this.origin.heading);
    return { ...state, ...offsetFrom(this.origin, state.x, state.y), heading, vx, vy };
  }

  /** With the velocity, since the roster hands that back. */
  actorToCarla(actor: ActorState): ActorState {
    if (!this.moves) return actor;
    const { x: vx, y: vy } = rotateInto(this.origin.heading, actor.vx, actor.vy);
    return { ...this.toCarla(actor), vx, vy };
  }

  /** Whether an actor survives at this point of the scenario. */
  holds(point: Point): boolean {
    const { x, y } = this.toCarla(point);
    return Math.abs(x) < this.#bound && Math.abs(y) < this.#bound;
  }
}

/** The Traffic Manager's vehicles need ground too, ahead and behind. */
function crowdRoom({ scenario: { background, road, ego } }: SimulatorSetup): number {
  return background?.trafficManager ? crowdRange(background.trafficManager, road, ego.s) : 0;
}

function tooLong(setup: SimulatorSetup, speed: number, most: number, limit: string): InputError {
  const spare = RUN_IN + RUN_OUT + 2 * crowdRoom(setup);
  const needed = (spare + speed * setup.duration) / 1000;
  return new InputError(
    `${setup.duration} s need ${needed.toFixed(0)} km of road, and ${limit}. ` +
      `Give --duration ${Math.floor((most - spare) / speed)} or less.`,
    { file: '--sim carla' },
  );
}

export function reachOf(setup: SimulatorSetup): Reach {
  const { road, ego, map } = setup.scenario;
  const crowd = crowdRoom(setup);
  const speed = SPEED_SHARE * Math.max(ego.speed, ego.desiredSpeed) + SPEED_MARGIN;
  const [from, to] = [ego.s - RUN_IN - crowd, ego.s + speed * setup.duration + RUN_OUT + crowd];
  if (map) return { from, to: Math.min(to, road.end, road.line.arcs[road.line.arcs.length - 1].s), speed };
  if (to - from <= LONGEST) return { from, to, speed };
  throw tooLong(setup, speed, LONGEST, `the bridge has CARLA build at most ${LONGEST / 1000} km`);
}

/** How many of the way's points fit into the world when it is turned by `heading`, and the middle of those. */
function partThatFits(way: readonly Point[], heading: number): Pose & { count: number } {
  let [west, east, south, north, count] = [Infinity, -Infinity, Infinity, -Infinity, 0];
  for (const point of way) {
    const { x, y } = rotateInto(heading, point.x, point.y);
    if (Math.max(east - x, x - west, north - y, y - south) > 2 * WAY_BOUND) break;
    [west, east, south, north] = [
      Math.min(west, x),
      Math.max(east, x),
      Math.min(south, y),
      Math.max(north, y),
    ];
    count++;
  }
  const { x, y } = rotateInto(-heading, (west + east) / 2, (south + north) / 2);
  return { x: Math.round(x), y: Math.round(y), heading, count };
}

/** Leaves a way that fits where it is. Any other is centred, and turned if only the diagonal is long enough. */
export function placementOf(setup: SimulatorSetup, { from, to, speed }: Reach): Placement {
  const { road, ego } = setup.scenario;
  const samples = Math.ceil(Math.max(0, to - from) / SPACING) + 1;
  const way = Array.from({ length: samples }, (_, index) => road.line.poseAt(from + index * SPACING));
  const { elevation = 0 } = ego;
  const z = Math.abs(elevation) > HIGHEST ? Math.round(elevation) : 0;
  if (way.every(({ x, y }) => Math.max(Math.abs(x), Math.abs(y)) < WAY_BOUND))
    return new Placement({ x: 0, y: 0, z, heading: 0 });
  const [{ count, ...middle }] = TURNS.map((turn) => partThatFits(way, turn)).sort(
    (a, b) => b.count - a.count,
  );
  if (count === way.length) return new Placement({ ...middle, z });
  const limit = `CARLA destroys a car that is over ${BOUND / 1000} km from the middle of its world`;
  throw tooLong(setup, speed, (count - 1) * SPACING, limit);
}

/** A server's own map stays where it is. One that reaches beyond the bounds has turned them off. */
export function placementInTown(ego: Point): Placement {
  const bounded = new Placement();
  return bounded.holds(ego) ? bounded : new Placement(bounded.origin, Infinity);
}
