// `ego.goal`: the way to it on a map or on the scenario's own road, and why there is none.

import type { Size } from '../../geometry/box.js';
import { errorAt, type Located } from '../../input/located.js';
import { clamp, wrapAngle } from '../../math/scalar.js';
import type { Carriageway, RoadLeg } from '../../road/carriageway.js';
import type { SegmentPlace } from '../../road/lane-graph.js';
import { graphOf } from '../../road/opendrive/graph.js';
import type { NetworkPlace } from '../../road/opendrive/locate.js';
import type { RoadNetwork } from '../../road/opendrive/network.js';
import { drivableWay } from '../../road/swept-path.js';
import { lengthOf, shortestWay, type Traveller, type Way } from '../../road/way-search.js';
import type { PlaceSpec } from '../format.js';
import { GOAL_REACH } from '../goal-line.js';
import { lanesAt, MOST_ASKEW, type Refuse, type WantedPlace } from '../map-start.js';
import type { EgoStart } from '../scenario.js';
import type { Course } from '../traffic/course.js';
import { placeInLane } from './layout.js';

const AT_THE_START = 'is where the ego starts; move it further on';
const isBehind = (metres: number): string => `lies ${metres.toFixed(0)} m behind the ego's start`;

export function refusingGoal(input: Located): Refuse {
  return (problem) => errorAt(input, ['ego', 'goal'], problem);
}

function whyNoWay(
  network: RoadNetwork,
  starts: readonly SegmentPlace[],
  goal: NetworkPlace,
  traveller: Traveller,
): string {
  const graph = graphOf(network);
  const { road, lane, s } = goal;
  const named = `lane ${lane.id} of road ${road.id}`;
  const back = shortestWay([graph.placeAt(goal)], starts, traveller);
  if (back) return `${isBehind(lengthOf(back))}, and no road leads round to it; move it ahead`;
  const reached = [...road.sections[road.sectionAt(s)].lanes.values()]
    .sort((a, b) => Math.abs(a.id - lane.id) - Math.abs(b.id - lane.id))
    .find(
      (other) => other.drivable && shortestWay(starts, [graph.placeAt({ ...goal, lane: other })], traveller),
    );
  if (!reached) return `is in ${named}, to which no lane leads from the start; move one of them`;
  const why =
    reached.forward === lane.forward ? 'cannot be reached' : 'is an oncoming lane, with nowhere to turn';
  return `is in ${named}, which ${why}; lane ${reached.id} there can be reached`;
}

export function wayOnMap(
  network: RoadNetwork,
  starts: readonly SegmentPlace[],
  wanted: WantedPlace,
  traveller: Traveller,
  size: Size,
  refuse: Refuse,
): Way {
  const found = lanesAt(network, wanted, refuse);
  const places = found.map((place) => graphOf(network).placeAt(place));
  const widthAt = ({ segment, distance }: SegmentPlace): number => segment.poseAt(distance).width;
  const goals = places.filter((place) => widthAt(place) >= traveller.width);
  if (goals.length === 0)
    throw refuse(
      `is where its lane is ${widthAt(places[0]).toFixed(1)} m wide, narrower than the ego; move it`,
    );
  const way = drivableWay(starts, goals, traveller, size);
  const isAtOnce = (short?: Way): boolean =>
    short !== undefined && lengthOf(short) <= GOAL_REACH && short.every(({ shift }) => shift === 0);
  if (isAtOnce(way) || isAtOnce(shortestWay(goals, starts, traveller))) throw refuse(AT_THE_START);
  if (!way) throw refuse(whyNoWay(network, starts, found[0], traveller));
  return way;
}

function placeOnOwnRoad({ road, lap }: Course, goal: PlaceSpec, input: Located): { s: number; lane: number } {
  const refuse = refusingGoal(input);
  const { x, y, heading, road: id, lane, s } = goal;
  if (lane !== undefined && s !== undefined && (x ?? y ?? heading ?? id) === undefined)
    return { s, lane: placeInLane(road, lane, 0, ['ego', 'goal', 'lane'], input).lane };
  if (x === undefined || y === undefined || (id ?? lane ?? s) !== undefined)
    throw refuse('needs either x and y, or lane and s; a road id is only for a map');
  const place = road.line.project({ x, y }, Number.isFinite(lap) ? 0 : undefined);
  const where = `at (${x.toFixed(1)}, ${y.toFixed(1)})`;
  const beyond = Math.max(place.offset - road.leftEdge(place.s), road.rightEdge(place.s) - place.offset);
  if (beyond > 0) throw refuse(`${where} is ${beyond.toFixed(1)} m off the road; move it onto a lane`);
  if (heading !== undefined && Math.abs(wrapAngle(heading - place.heading)) > MOST_ASKEW)
    throw refuse(`${where} heads across or against the road; turn it, or leave the heading out`);
  const onFirstLap = Number.isFinite(lap) && place.s < -GOAL_REACH ? place.s + lap : place.s;
  return { s: onFirstLap, lane: road.laneAt(place.s, place.offset) };
}

/** All lanes of such a road go on for ever, so the way is just the lane changes, one after another. */
export function wayOnOwnRoad(
  course: Course,
  ego: EgoStart,
  goal: PlaceSpec,
  { changeLength }: Traveller,
  input: Located,
): Carriageway {
  const { s, lane } = placeOnOwnRoad(course, goal, input);
  if (s < -GOAL_REACH) throw refusingGoal(input)(`${isBehind(-s)}; move it ahead`);
  if (s <= GOAL_REACH) throw refusingGoal(input)(AT_THE_START);
  const changes = Math.abs(lane - ego.lane);
  const each = Math.min(changeLength, s / Math.max(1, changes));
  const legs = Array.from(
    { length: changes + 1 },
    (_, i): RoadLeg => ({
      from: clamp(i - 1, 0, changes) * each,
      to: i === changes ? s : i * each,
      lane: ego.lane + i * Math.sign(lane - ego.lane),
      kind: 'road',
    }),
  );
  return { road: course.road, lane: ego.lane, legs, wayEnd: s, wayLane: lane };
}
