import { InputError } from '../../input/errors.js';
import { parseXml } from '../../input/xml.js';
import { wrapAngle } from '../../math/scalar.js';
import type { NetworkRoad, RoadNetwork } from '../../road/opendrive/network.js';
import { readOpenDrive } from '../../road/opendrive/reader.js';
import { writeOpenDrive } from '../../road/opendrive-writer.js';
import { ReferenceLine } from '../../road/reference-line.js';
import { Road } from '../../road/road.js';
import { DEGREE, UNTURNED } from './axes.js';
import { Ground } from './ground.js';
import { abortIn } from './parser-aborts.js';
import { Refusal } from './rpc.js';
import { type SpeedSign, speedSigns } from './speed-signs.js';
import type { Transform } from './structures.js';

const FOLDER = 'Carla/Maps/';
const GENERATED = 'OpenDriveMap';
const HIGHWAY = 'StandInHighway';
const HIGHWAY_LENGTH = 2000; // m
const SPAWN_HEIGHT = { town: 0.5, generated: 3 }; // m

export interface CarlaMap {
  readonly name: string;
  readonly openDrive: string;
  readonly spawnPoints: Transform[];
  /** A generated map is its road's mesh alone. */
  readonly isTown: boolean;
  readonly ground: Ground;
  readonly signs: readonly SpeedSign[];
}

const INSET = 10; // m from where a lane's traffic enters the road
const NARROWEST_LANE = 2.5; // m

function entriesOf(road: NetworkRoad, forward: boolean, height: number): Transform[] {
  const s = forward ? INSET : road.length - INSET;
  const section = road.sectionAt(s);
  return [...road.sections[section].lanes.values()].flatMap((lane) => {
    const { centre, width } = road.laneSpan(section, lane.id, s);
    if (!lane.drivable || lane.forward !== forward || width < NARROWEST_LANE) return [];
    const { x, y, heading } = road.poseAt(s, centre);
    // OpenDRIVE is right-handed, and CARLA mirrors it.
    const yaw = -wrapAngle(forward ? heading : heading + Math.PI) / DEGREE;
    return { location: { x, y: -y, z: road.elevationAt(s) + height }, rotation: { ...UNTURNED, yaw } };
  });
}

/** One near the start of each driving lane outside junctions, `height` m above the road. */
function spawnPointsOf({ roads }: RoadNetwork, height: number): Transform[] {
  return [...roads.values()]
    .filter((road) => road.junction === undefined && road.length >= 2 * INSET)
    .flatMap((road) => [...entriesOf(road, true, height), ...entriesOf(road, false, height)]);
}

function mapOf(name: string, openDrive: string, isTown: boolean): CarlaMap {
  const network = readOpenDrive(openDrive, name);
  const spawnPoints = spawnPointsOf(network, isTown ? SPAWN_HEIGHT.town : SPAWN_HEIGHT.generated);
  const signs = speedSigns(openDrive, name, network);
  return { name: FOLDER + name, openDrive, spawnPoints, isTown, ground: new Ground(network, isTown), signs };
}

function highway(): string {
  const straight = [{ length: HIGHWAY_LENGTH, curvature: 0 }];
  const line = ReferenceLine.fromSegments({ x: 0, y: 0, heading: 0 }, straight);
  return writeOpenDrive(Road.uniform(line, 3, 3.5), 0, HIGHWAY_LENGTH);
}

/** The towns, and the road that a client sent last. */
export class Maps {
  readonly #maps = new Map<string, CarlaMap>();

  /** Throws an InputError for a town that is not valid OpenDRIVE. */
  constructor(towns: Readonly<Record<string, string>> = {}) {
    for (const [name, openDrive] of Object.entries({ [HIGHWAY]: highway(), ...towns })) {
      this.#maps.set(name, mapOf(name, openDrive, true));
    }
  }

  get available(): string[] {
    return [...this.#maps.keys()]
      .filter((name) => name !== GENERATED)
      .map((name) => `/Game/${FOLDER}${name}`);
  }

  generate(openDrive: string, crash: (cause: string) => never): void {
    try {
      const abort = abortIn(parseXml(openDrive, GENERATED));
      if (abort) crash(`CARLA's parser aborts on the map that a client sent: ${abort}`);
      this.#maps.set(GENERATED, mapOf(GENERATED, openDrive, false));
    } catch (error) {
      if (error instanceof InputError) throw new Refusal(`opendrive could not be parsed: ${error.message}`);
      throw error;
    }
  }

  /** By its name or its path. */
  load(path = HIGHWAY): CarlaMap {
    const map = this.#maps.get(path.slice(path.lastIndexOf('/') + 1));
    if (!map) throw new Refusal(`Map '${path}' not found`);
    return map;
  }
}
