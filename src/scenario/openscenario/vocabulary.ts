import { suggest } from '../../input/words.js';
import type { XmlElement } from '../../input/xml.js';
import { readAll, readEach } from './blockers.js';
import type { Notes } from './notes.js';

export const ELEMENT_TYPES = ['story', 'act', 'maneuverGroup', 'maneuver', 'event', 'action'] as const;
export const PHASES = ['standbyState', 'runningState', 'completeState'] as const;
export const TRANSITIONS = ['startTransition', 'endTransition', 'stopTransition', 'skipTransition'] as const;

export type ElementType = (typeof ELEMENT_TYPES)[number];
export type Phase = (typeof PHASES)[number];
export type Transition = (typeof TRANSITIONS)[number];

const MEASURE = 'freespace coordinateSystem relativeDistanceType routingAlgorithm alongRoute';
const DYNAMICS = 'dynamicsShape dynamicsDimension value followingMode';
const LIMITS = 'maxSpeed maxAcceleration maxDeceleration maxAccelerationRate maxDecelerationRate';

/**
 * What may be written in the elements that have optional parts, where a slip would otherwise go unseen.
 * Children start with a capital, attributes do not, and a star marks a child that may repeat.
 */
const CONTENT: Readonly<Record<string, string>> = {
  OpenSCENARIO:
    'FileHeader ParameterDeclarations VariableDeclarations MonitorDeclarations CatalogLocations RoadNetwork Entities Storyboard',
  RoadNetwork: 'LogicFile SceneGraphFile TrafficSignals UsedArea',
  VariableDeclarations: 'VariableDeclaration*',
  Entities: 'ScenarioObject* EntitySelection*',
  ScenarioObject: 'name Vehicle Pedestrian MiscObject ExternalObjectReference ObjectController*',
  Vehicle:
    'name vehicleCategory role mass model3d ParameterDeclarations BoundingBox Performance Axles Properties TrailerHitch TrailerCoupler Trailer',
  Performance: LIMITS,
  Trailer: 'name Trailer TrailerRef Vehicle ObjectController*',
  Members: 'EntityRef* ByType*',
  Storyboard: 'Init Story* StopTrigger',
  Init: 'Actions',
  Private: 'entityRef PrivateAction*',
  Story: 'name ParameterDeclarations Act*',
  Act: 'name ManeuverGroup* StartTrigger StopTrigger',
  ManeuverGroup: 'name maximumExecutionCount Actors Maneuver*',
  Actors: 'selectTriggeringEntities EntityRef*',
  Maneuver: 'name ParameterDeclarations Event*',
  Event: 'name priority maximumExecutionCount Action* StartTrigger',
  StartTrigger: 'ConditionGroup*',
  StopTrigger: 'ConditionGroup*',
  ConditionGroup: 'Condition*',
  ByEntityCondition: 'TriggeringEntities EntityCondition',
  TriggeringEntities: 'triggeringEntitiesRule EntityRef*',
  Environment: 'name ParameterDeclarations TimeOfDay Weather RoadCondition',
  ControllerAction: 'AssignControllerAction OverrideControllerValueAction ActivateControllerAction',
  TeleportAction: 'Position',
  SpeedAction: 'SpeedActionDynamics SpeedActionTarget',
  SpeedActionDynamics: DYNAMICS,
  LaneChangeAction: 'targetLaneOffset LaneChangeActionDynamics LaneChangeTarget',
  LaneChangeActionDynamics: DYNAMICS,
  LaneOffsetAction: 'continuous LaneOffsetActionDynamics LaneOffsetTarget',
  LaneOffsetActionDynamics: 'dynamicsShape maxLateralAcc',
  LongitudinalDistanceAction:
    'entityRef continuous distance timeGap freespace displacement coordinateSystem DynamicConstraints',
  LateralDistanceAction:
    'entityRef continuous distance freespace displacement coordinateSystem DynamicConstraints',
  DynamicConstraints: LIMITS,
  FollowTrajectoryAction:
    'initialDistanceOffset Trajectory TrajectoryRef TimeReference TrajectoryFollowingMode',
  TimeReference: 'None Timing',
  Polyline: 'Vertex*',
  Clothoid: 'curvature curvaturePrime curvatureDot length startTime stopTime Position',
  ClothoidSpline: 'timeEnd ClothoidSplineSegment*',
  ClothoidSplineSegment: 'curvatureStart curvatureEnd length hOffset timeStart PositionStart',
  Nurbs: 'order ControlPoint* Knot*',
  ControlPoint: 'time weight Position',
  SynchronizeAction:
    'masterEntityRef targetToleranceMaster targetTolerance TargetPositionMaster TargetPosition FinalSpeed',
  SpeedProfileAction: 'entityRef followingMode DynamicConstraints SpeedProfileEntry*',
  SpeedProfileEntry: 'speed time',
  RoutePosition: 'RouteRef Orientation InRoutePosition',
  FromLaneCoordinates: 'pathS laneId laneOffset',
  TrajectoryPosition: 's t Orientation TrajectoryRef',
  AngleCondition: 'angleType angle angleTolerance coordinateSystem',
  RelativeAngleCondition: 'entityRef angleType angle angleTolerance coordinateSystem',
  Route: 'name closed ParameterDeclarations Waypoint*',
  WorldPosition: 'x y z h p r',
  RoadPosition: 'roadId s t Orientation',
  LanePosition: 'roadId laneId s offset Orientation',
  RelativeWorldPosition: 'entityRef dx dy dz Orientation',
  RelativeObjectPosition: 'entityRef dx dy dz Orientation',
  RelativeRoadPosition: 'entityRef ds dt Orientation',
  RelativeLanePosition: 'entityRef dLane ds dsLane offset Orientation',
  Orientation: 'type h p r',
  DistanceCondition: `value rule ${MEASURE} Position`,
  RelativeDistanceCondition: `entityRef value rule ${MEASURE}`,
  TimeHeadwayCondition: `entityRef value rule ${MEASURE}`,
  TimeToCollisionCondition: `value rule ${MEASURE} TimeToCollisionConditionTarget`,
  SpeedCondition: 'value rule direction',
  RelativeSpeedCondition: 'entityRef value rule direction',
  AccelerationCondition: 'value rule direction',
  RelativeClearanceCondition:
    'distanceForward distanceBackward freeSpace oppositeLanes RelativeLaneRange* EntityRef*',
  RelativeLaneRange: 'from to',
};

const VOCABULARY = new Map(
  Object.entries(CONTENT).map(([name, content]) => {
    const words = content.split(' ');
    const children = words.filter((word) => /^[A-Z]/.test(word));
    return [
      name,
      {
        attributes: words.filter((word) => !children.includes(word)),
        children: children.map((word) => word.replace('*', '')),
        repeating: children.filter((word) => word.endsWith('*')).map((word) => word.slice(0, -1)),
      },
    ];
  }),
);

const SCENERY = ['SceneGraphFile', 'TrafficSignals', 'UsedArea', 'MonitorDeclarations'];
const JERK_LIMITS = ['maxAccelerationRate', 'maxDecelerationRate'];

function checkElement(element: XmlElement): void {
  const known = VOCABULARY.get(element.name);
  if (!known) return;
  for (const attribute of Object.keys(element.attributes)) {
    if (known.attributes.includes(attribute) || attribute.includes(':') || attribute === 'xmlns') continue;
    throw element.error(`has an unknown attribute "${attribute}"; ${suggest(attribute, known.attributes)}`);
  }
  const seen = new Set<string>();
  for (const child of element.children) {
    if (!known.children.includes(child.name))
      throw child.error(`does not belong in <${element.name}>; ${suggest(child.name, known.children)}`);
    if (seen.has(child.name) && !known.repeating.includes(child.name))
      throw child.error(`comes twice in <${element.name}>; keep one`);
    seen.add(child.name);
  }
}

/** Refuses what the readers would pass over unread, and notes what they leave out on purpose. */
export function checkVocabulary(element: XmlElement, notes: Notes): void {
  const isBlank = element.children.length === 0 && !element.attributes.filepath;
  if (SCENERY.includes(element.name) && !isBlank) notes.ignore(element);
  for (const limit of JERK_LIMITS)
    if (element.has(limit)) notes.add('Scripted traffic has no limit on jerk, despite', element, limit);
  if (element.attributes.followingMode?.trim() === 'follow' && element.name.endsWith('Dynamics'))
    notes.add('Changes of speed and lane are made exactly, with no driver model', element);
  readAll(
    () => checkElement(element),
    () => readEach(element.children, (child) => checkVocabulary(child, notes)),
  );
}
