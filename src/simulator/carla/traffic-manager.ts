import { routeAlong } from '../../road/route.js';
import type { BackgroundInfo } from '../background.js';
import { packTable } from '../link/link.js';
import type { Frame, SimulatorSetup } from '../simulator.js';
import { Crowd, type Vacancy } from './crowd.js';
import type { Placement } from './placement.js';
import type { Params } from './protocol.js';
import { MANAGED } from './roster.js';

const REFILL_TICKS = 10;
/** The Traffic Manager heads for the next point of a path, and takes the branch that leads nearest to it. */
const PATH_SPACING = 10; // m

/** The ego's route, from which it would otherwise turn off at random. */
function pathOf({ scenario: { road, ego, route }, duration }: SimulatorSetup, placement: Placement): Buffer {
  const reach = 2 * Math.max(ego.speed, ego.desiredSpeed) * duration;
  let last = ego.s;
  const values: number[] = [];
  const { points } = route ?? routeAlong(road, ego.lane, ego.s, reach);
  for (const { s, lane } of points) {
    for (; last + PATH_SPACING <= Math.min(s, ego.s + reach); last += PATH_SPACING) {
      const next = last + PATH_SPACING;
      const { x, y } = placement.toCarla(road.line.poseAt(next, road.lanes[lane].centre(next)));
      values.push(x, y);
    }
  }
  return packTable(values);
}

/** One run's use of CARLA's Traffic Manager, for background traffic, the ego or both. */
export class TrafficManager {
  readonly #setup: SimulatorSetup;
  readonly #placement: Placement;
  readonly #seed: number;
  readonly #crowd: Crowd | undefined;
  readonly #seen = new Set<string>();
  #atStart: number | undefined;
  #ticks = 0;

  private constructor(setup: SimulatorSetup, placement: Placement) {
    const { background, road, ego } = setup.scenario;
    const spec = background?.trafficManager;
    this.#setup = setup;
    this.#placement = placement;
    this.#seed = spec?.seed ?? setup.seed ?? 1;
    this.#crowd = spec && new Crowd(spec, road, ego, this.#seed);
  }

  static ifNeeded(setup: SimulatorSetup, placement: Placement): TrafficManager | undefined {
    return setup.autopilot || setup.scenario.background?.trafficManager
      ? new TrafficManager(setup, placement)
      : undefined;
  }

  get warnings(): string[] {
    const [wanted, found] = [this.#crowd?.count ?? 0, this.#atStart ?? Infinity];
    if (found >= wanted) return [];
    return [
      `Only ${found} of the Traffic Manager's ${wanted} vehicles had room at the start; the rest come in as there is. ` +
        'Raise background.trafficManager.range, or start further along the road.',
    ];
  }

  info(version: string): BackgroundInfo | undefined {
    return this.#crowd && { source: 'trafficManager', version, seed: this.#seed, vehicles: this.#seen.size };
  }

  launch(): Pick<Params['launch'], 'trafficManager' | 'vacancies'> {
    const setup = this.#setup;
    const { scenario, settings, traffic } = setup;
    const crowd = this.#crowd;
    const autopilot = setup.autopilot && {
      speed: scenario.ego.desiredSpeed,
      changesLane: !settings.planner.keepLane,
      path:
        scenario.road.junctions.length > 0 || scenario.route?.gates.length
          ? pathOf(setup, this.#placement)
          : undefined,
    };
    return {
      trafficManager: {
        seed: this.#seed,
        autopilot: autopilot || undefined,
        crowd: crowd && { vehicles: crowd.count, range: crowd.range },
      },
      vacancies: crowd && this.#packed(crowd.atStart(scenario.ego, traffic)),
    };
  }

  /** Takes each frame in turn, and now and then gives places for the vehicles that have left. */
  vacanciesAfter({ ego, actors }: Frame): Buffer | undefined {
    const crowd = this.#crowd;
    if (!crowd) return undefined;
    crowd.follow(ego);
    if (this.#ticks++ % REFILL_TICKS !== 0) return undefined;
    const present = actors.filter(({ id }) => id.startsWith(MANAGED));
    for (const { id } of present) this.#seen.add(id);
    this.#atStart ??= present.length;
    return present.length < crowd.count
      ? this.#packed(crowd.atEdges(crowd.count - present.length, ego, actors))
      : undefined;
  }

  #packed(vacancies: readonly Vacancy[]): Buffer {
    const inCarla = vacancies.map((vacancy) => this.#placement.toCarla(vacancy));
    return packTable(inCarla.flatMap(({ x, y, heading, speed, desired }) => [x, y, heading, speed, desired]));
  }
}
