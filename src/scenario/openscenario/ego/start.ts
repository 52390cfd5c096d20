import type { XmlElement } from '../../../input/xml.js';
import { wrapAngle } from '../../../math/scalar.js';
import { carriagewayAlong } from '../../../road/carriageway.js';
import { laneOf } from '../../../road/opendrive/topology.js';
import type { Road } from '../../../road/road.js';
import { lengthOf, travellerOf } from '../../../road/way-search.js';
import { type Journey, journeyOver } from '../../goal-line.js';
import { MOST_ASKEW, type Refuse, RUN_OUT, turnWarnings } from '../../map-start.js';
import type { EgoStart } from '../../scenario.js';
import { actionIn, LEFT_TO_DRIVER } from '../actions/private-action.js';
import { isEmptyAction } from '../elements.js';
import { progressOf } from '../motion/entity.js';
import { type LanePlace, lateralOf, occupied, poseOf } from '../motion/lane-place.js';
import { boxAround } from '../motion/reference-point.js';
import type { World } from '../motion/world.js';
import type { Reading } from '../reading.js';
import { worldAtEntrance } from '../storyboard/entrance.js';
import type { Storyboard } from '../storyboard/tree.js';
import { egoRoute } from './route.js';
import { RUN_IN, sharedRoute } from './shared-route.js';
import { wantedSpeed } from './wanted-speed.js';

const PLACING = ['TeleportAction', 'AddEntityAction'];

function initialActions(init: XmlElement, { entities }: Reading): XmlElement[] {
  return init
    .child('Actions')
    .all('Private')
    .filter((actions) => entities.all(actions).includes(entities.ego))
    .flatMap((actions) => actions.all('PrivateAction'))
    .filter((wrapper) => !isEmptyAction(wrapper))
    .map(actionIn);
}

/** The ego's place in a driving lane that runs its way. */
function startingPlace(world: World, refuse: Refuse, mayBeMirrored: boolean): LanePlace {
  const found = world.placeOf(world.ego);
  const place = found && occupied(found);
  const lane = place?.road.laneAt(place.s, lateralOf(place));
  if (!place || !lane?.drivable) {
    const hint = mayBeMirrored
      ? `; for CARLA's coordinates, start the header's description with "CARLA:"`
      : '';
    throw refuse(`on no driving lane; move it onto one${hint}`);
  }
  const isAcross = Math.abs(wrapAngle(world.ego.heading - poseOf(place).heading)) > MOST_ASKEW;
  if (!isAcross && laneOf(place)?.forward === place.forward) return place;
  const rule = lane.forward === lane.id < 0 ? 'LHT' : 'RHT';
  const hint = isAcross ? '' : `, or, if the map has the wrong side, give its roads rule="${rule}"`;
  throw refuse(`heading across or against lane ${lane.id} of road ${place.road.id}; turn it${hint}`);
}

/** Hands the ego over to the driver under test, with the road that it is to follow for `duration` seconds. */
export function startEgo(
  init: XmlElement,
  storyboard: Storyboard,
  opening: World,
  duration: number,
  reading: Reading,
): { road: Road; ego: EgoStart; warnings: string[] } & Partial<Journey> {
  const isAdded = !opening.ego.present;
  const world = isAdded ? worldAtEntrance(storyboard, opening, reading) : opening;
  const { ego, network } = world;
  const initial = initialActions(init, reading);
  const recorded = isAdded ? progressOf(ego)?.timetable : undefined;
  const desiredSpeed = wantedSpeed(initial, recorded, storyboard, world, reading);
  const placing = isAdded
    ? storyboard.nodes.flatMap(({ action }) => (action?.moves.includes(ego.role) ? action.element : []))
    : initial;
  const blamed = placing.find(({ name }) => PLACING.includes(name)) ?? ego.role.element;
  const refuse = (problem: string): Error =>
    blamed.error(`puts ${ego.role.name} at (${ego.x.toFixed(1)}, ${ego.y.toFixed(1)}), ${problem}`);
  const mayBeMirrored =
    !reading.dialect.carla && blamed.find('Position')?.find('WorldPosition') !== undefined;
  const place = startingPlace(world, refuse, mayBeMirrored);
  const box = boxAround(ego, ego.role.outline);
  const traveller = travellerOf(box.width, desiredSpeed);
  const assigned = egoRoute(initial, storyboard, place, traveller, world, reading);
  const distance = 1.1 * duration * Math.max(ego.speed, desiredSpeed);
  const ahead = RUN_OUT + Math.max(0, distance - lengthOf(assigned?.way ?? []));
  const { route, s } = assigned
    ? { route: carriagewayAlong(assigned.way, { ahead, behind: RUN_IN }), s: 0 }
    : sharedRoute(network, place, distance);
  if (!route) throw refuse('with no road to follow; move it to a longer lane');

  // A gradual change of speed is what the driver makes of the wanted speed; anything else is lost.
  for (const { element } of ego.assignments)
    if (element.name !== 'SpeedAction') reading.notes.add(LEFT_TO_DRIVER, element);
  Object.assign(opening.ego, { assignments: [], speed: ego.speed, via: ego.via });
  const start = {
    ...box,
    heading: wrapAngle(box.heading),
    speed: ego.speed,
    desiredSpeed,
    s: route.road.line.project(box, s).s,
    lane: route.lane,
    elevation: place.road.elevationAt(place.s, lateralOf(place)),
  };
  // The storyboard says when the run is over. But a recording ends where its camera's view does, and often the map.
  const journey = assigned?.hasGoal
    ? journeyOver({
        carriageway: route,
        traveller,
        ego: start,
        endsRun: recorded !== undefined,
        hasStops: assigned.hasStops,
      })
    : undefined;
  return { road: route.road, ego: start, ...journey, warnings: turnWarnings(assigned?.way ?? [], box) };
}
