// The height of the roads, in CARLA's axes. OpenDRIVE is right-handed, and CARLA mirrors it.
import type { NetworkRoad, RoadNetwork } from '../../road/opendrive/network.js';
import type { Vector } from './structures.js';

const SPACING = 2; // m between samples along a lane
const REACH = 4; // m from a lane's centre within which its height holds; also the side of a cell
/** A body that is deeper than this in a surface is under it, m. */
export const DEEPEST = 2;

/** A point on a lane's centre, and how the height changes from there in x and in y. */
interface Sample extends Vector {
  readonly slopeX: number;
  readonly slopeY: number;
}

function stationsOf({ length }: NetworkRoad): number[] {
  const count = Math.ceil(length / SPACING);
  return Array.from({ length: count }, (_, index) => ((index + 0.5) * length) / count);
}

/** CARLA's mesh has no banking. */
function samplesAt(road: NetworkRoad, s: number): Sample[] {
  const section = road.sectionAt(s);
  const z = road.elevationAt(s);
  const step = Math.min(s, SPACING) / 2;
  const grade = (z - road.elevationAt(s - step)) / step;
  return [...road.sections[section].lanes.keys()].map((lane) => {
    const { x, y, heading } = road.poseAt(s, road.laneSpan(section, lane, s).centre);
    return { x, y: -y, z, slopeX: grade * Math.cos(heading), slopeY: -grade * Math.sin(heading) };
  });
}

function cellOf(x: number, y: number): number {
  return Math.floor(x / REACH) * 2 ** 24 + Math.floor(y / REACH);
}

export class Surface {
  readonly #cells = new Map<number, Sample[]>();

  constructor(network: RoadNetwork) {
    const roads = [...network.roads.values()];
    // A level map needs no samples: the ground beside the roads is at zero too.
    if (roads.every((road) => stationsOf(road).every((s) => road.elevationAt(s) === 0))) return;
    for (const sample of roads.flatMap((road) => stationsOf(road).flatMap((s) => samplesAt(road, s)))) {
      const cell = cellOf(sample.x, sample.y);
      this.#cells.get(cell)?.push(sample) ?? this.#cells.set(cell, [sample]);
    }
  }

  /** Of the road that a body at this point is on or above. Where roads cross, that is the nearest. */
  heightUnder({ x, y, z }: Vector): number | undefined {
    let height: number | undefined;
    let least = Infinity;
    for (const cellX of [x - REACH, x, x + REACH]) {
      for (const cellY of [y - REACH, y, y + REACH]) {
        for (const sample of this.#cells.get(cellOf(cellX, cellY)) ?? []) {
          const [dx, dy] = [x - sample.x, y - sample.y];
          const here = sample.z + sample.slopeX * dx + sample.slopeY * dy;
          const away = dx * dx + dy * dy;
          const distance = away + (z - here) ** 2;
          if (away < REACH * REACH && here < z + DEEPEST && distance < least)
            [height, least] = [here, distance];
        }
      }
    }
    return height;
  }
}
