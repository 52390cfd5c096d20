import { offsetFrom, type Point } from '../../geometry/box.js';
import { SimulatorError } from '../../input/errors.js';
import { locate } from '../../road/opendrive/locate.js';
import { readOpenDrive } from '../../road/opendrive/reader.js';
import { writeOpenDrive } from '../../road/opendrive-writer.js';
import type { Outcome, SimulatorSetup } from '../simulator.js';
import { type CheckedMap, checkedMap, type Parser } from './map/check.js';
import type { MapSource } from './map/rewrite.js';
import { type Placement, placementOf, type Reach, reachOf } from './placement.js';

const HALF_TRACK = 0.4; // of a car's width

/** The world that CARLA builds for a run: a map file, or as much of the scenario's own road as the ego can reach. */
export class BuiltWorld {
  readonly placement: Placement;
  readonly #scenario: SimulatorSetup['scenario'];
  readonly #reach: Reach;
  readonly #source: MapSource;

  /** Throws an InputError for a run that does not fit into it. */
  constructor(setup: SimulatorSetup) {
    const { road, map, ego } = setup.scenario;
    this.#scenario = setup.scenario;
    this.#reach = reachOf(setup);
    this.placement = placementOf(setup, this.#reach);
    const text = map?.text ?? writeOpenDrive(road, this.#reach.from, this.#reach.to);
    this.#source = { text, network: readOpenDrive(text, 'the map'), placement: this.placement, start: ego };
  }

  /** A shim of an earlier release has no parser to offer. */
  async map(parse: Parser | undefined): Promise<CheckedMap> {
    const { text, warnings } = await checkedMap(this.#source, parse, (point) => this.#isOnWay(point));
    return { text, warnings: [...warnings, ...this.#startWarnings()] };
  }

  /** A fall from the scenario's road is CARLA's failure, and is thrown. Any other is the driver's. */
  outcomeOfFall(ego: Point): Outcome {
    const { road, map } = this.#scenario;
    const { from, to, speed } = this.#reach;
    const place = `x = ${ego.x.toFixed(1)}, y = ${ego.y.toFixed(1)}`;
    if (road.marginAt(road.line.project(ego)) < 0)
      return { verdict: 'fail', reason: `the ego drove off the road's mesh and fell, at ${place}.` };
    throw new SimulatorError(
      map
        ? `The ego fell through the road at ${place}, where CARLA's mesh has a gap or is too steep. Check the map there.`
        : `The ego drove off the end of the road's mesh, at ${place}. Its ${(to - from).toFixed(0)} m were built ` +
            `for driving ahead at up to ${speed.toFixed(1)} m/s; raise the ego's desiredSpeed.`,
    );
  }

  #isOnWay(point: Point): boolean {
    const { road } = this.#scenario;
    const place = road.line.project(point);
    return place.s > this.#reach.from && place.s < this.#reach.to && road.marginAt(place) > 0;
  }

  #startWarnings(): string[] {
    const { ego } = this.#scenario;
    const isOff = (side: number): boolean =>
      locate(this.#source.network.roads.values(), offsetFrom(ego, 0, side * HALF_TRACK * ego.width))
        .length === 0;
    if (!isOff(1) && !isOff(-1)) return [];
    return [
      "The ego starts with wheels beside the map's outermost lane, where CARLA's mesh ends. " +
        'Start nearer the middle, or give the road a shoulder.',
    ];
  }
}
