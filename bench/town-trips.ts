// Seeded trips on an OpenDRIVE map: a start and a reachable goal, each anywhere on the lanes outside junctions.
import { readFileSync } from 'node:fs';
import { corners } from '../dist/geometry/box.js';
import { InputError } from '../dist/input/errors.js';
import { labelled } from '../dist/input/located.js';
import type { Random } from '../dist/math/random.js';
import { readOpenDrive } from '../dist/road/opendrive/reader.js';
import { buildScenario } from '../dist/scenario/native/build.js';
import type { Scenario } from '../dist/scenario/scenario.js';

const MOST_DRAWS = 1000;
const TIGHTEST_START = 6; // m of radius
// A run may take this long: a minute, and the way at a crawl.
const SPARE_TIME = 60; // s
const CRAWL = 3; // m/s

interface Place {
  readonly road: string;
  readonly lane: number;
  readonly s: number;
}

export interface Trip {
  /** A scenario file's content. */
  readonly source: Record<string, unknown>;
  readonly scenario: Scenario;
  /** Where the map itself puts the goal. */
  readonly goal: { readonly x: number; readonly y: number };
  /** Draws before this one that were refused, as where the goal cannot be reached. */
  readonly refusals: readonly string[];
}

/** A car that is set down on the centre of a tight bend overhangs it before it has moved. */
function startsOnTheRoad({ road, ego }: Scenario): boolean {
  if (Math.abs(road.line.curvatureAt(ego.s)) > 1 / TIGHTEST_START) return false;
  return corners(ego)
    .map((corner) => road.line.project(corner, ego.s))
    .every(({ s, offset }) => s < road.end && offset > road.rightEdge(s) && offset < road.leftEdge(s));
}

export function drawTrip(file: string, name: string, random: Random): Trip {
  const { roads } = readOpenDrive(readFileSync(file, 'utf8'), file);
  const lanes = [...roads.values()]
    .filter(({ junction }) => junction === undefined)
    .flatMap(({ id: road, sections }) =>
      sections.flatMap(({ from, to, lanes }) =>
        [...lanes.values()]
          .filter(({ drivable }) => drivable)
          .map(({ id }) => ({ road, lane: id, from, to })),
      ),
    );
  const total = lanes.reduce((sum, { from, to }) => sum + to - from, 0);
  const drawPlace = (): Place => {
    let left = random.uniform(0, total);
    for (const { road, lane, from, to } of lanes) {
      if (left <= to - from) return { road, lane, s: Math.floor(100 * (from + left)) / 100 };
      left -= to - from;
    }
    throw new Error(`${file} has no driving lane outside a junction`);
  };
  const pointOf = ({ road: id, lane, s }: Place): Trip['goal'] => {
    const road = roads.get(id);
    if (!road) throw new Error(`no road ${id}`);
    return road.poseAt(s, road.laneSpan(road.sectionAt(s), lane, s).centre);
  };

  const refusals: string[] = [];
  while (refusals.length < MOST_DRAWS) {
    const [speed, desiredSpeed] = [random.uniform(0, 4), random.uniform(6, 14)].map((v) =>
      Number(v.toFixed(1)),
    );
    const ego = { start: drawPlace(), goal: drawPlace(), speed, desiredSpeed };
    const sourceFor = (duration: number): Trip['source'] => ({ name, duration, road: { file }, ego });
    try {
      const scenario = buildScenario(labelled(sourceFor(1), name));
      if (!startsOnTheRoad(scenario))
        throw new InputError('the ego starts in a tight bend, or with a corner off the road', { file });
      const way = scenario.goal?.target.place?.s ?? 0;
      const source = sourceFor(Math.ceil(SPARE_TIME + way / CRAWL));
      return { source, scenario, goal: pointOf(ego.goal), refusals };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refusals.push(error.message);
    }
  }
  throw new Error(`${file} gave no trip in ${MOST_DRAWS} draws; the last: ${refusals.at(-1)}`);
}
