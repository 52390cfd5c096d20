// OpenSCENARIO files of a junction: the ego has a goal, and the others keep to timetables, blind to everyone.
import type { Pose } from '../src/geometry/box.js';

export interface Timetable {
  readonly id: string;
  readonly stops: readonly (Pose & { readonly time: number })[];
}

export interface Encounter {
  /** Of an OpenDRIVE file. */
  readonly map: string;
  readonly ego: { readonly start: Pose; readonly goal: Pose; readonly speed: number };
  readonly traffic: readonly Timetable[];
  readonly duration: number;
}

const position = ({ x, y, heading }: Pose): string =>
  `<Position><WorldPosition x="${x}" y="${y}" h="${heading}"/></Position>`;
const action = (inner: string): string => `<PrivateAction>${inner}</PrivateAction>`;

const car = (id: string): string => `<ScenarioObject name="${id}"><Vehicle name="car" vehicleCategory="car">
<BoundingBox><Center x="0" y="0" z="0.7"/><Dimensions width="1.9" length="4.7" height="1.5"/></BoundingBox>
</Vehicle></ScenarioObject>`;

function following({ id, stops }: Timetable): string {
  const vertices = stops.map((stop) => `<Vertex time="${stop.time}">${position(stop)}</Vertex>`).join('\n');
  return `<Private entityRef="${id}">${action(`<TeleportAction>${position(stops[0])}</TeleportAction>`)}
${action(`<RoutingAction><FollowTrajectoryAction><TrajectoryRef><Trajectory name="${id}" closed="false">
<Shape><Polyline>${vertices}</Polyline></Shape></Trajectory></TrajectoryRef>
<TimeReference><Timing domainAbsoluteRelative="absolute" scale="1" offset="0"/></TimeReference>
<TrajectoryFollowingMode followingMode="position"/></FollowTrajectoryAction></RoutingAction>`)}</Private>`;
}

export function scenarioOf({ map, ego, traffic, duration }: Encounter): string {
  return `<OpenSCENARIO><FileHeader revMajor="1" revMinor="2" description="A junction"/>
<RoadNetwork><LogicFile filepath="${map}"/></RoadNetwork>
<Entities>${['Ego', ...traffic.map(({ id }) => id)].map(car).join('\n')}</Entities>
<Storyboard><Init><Actions><Private entityRef="Ego">
${action(`<TeleportAction>${position(ego.start)}</TeleportAction>`)}
${action(`<LongitudinalAction><SpeedAction><SpeedActionDynamics dynamicsShape="step" dynamicsDimension="time" value="0"/>
<SpeedActionTarget><AbsoluteTargetSpeed value="${ego.speed}"/></SpeedActionTarget></SpeedAction></LongitudinalAction>`)}
${action(`<RoutingAction><AcquirePositionAction>${position(ego.goal)}</AcquirePositionAction></RoutingAction>`)}
</Private>${traffic.map(following).join('\n')}</Actions></Init>
<StopTrigger><ConditionGroup><Condition name="end" delay="0" conditionEdge="none"><ByValueCondition>
<SimulationTimeCondition value="${duration}" rule="greaterThan"/>
</ByValueCondition></Condition></ConditionGroup>
<ConditionGroup><Condition name="there" delay="0.5" conditionEdge="none"><ByEntityCondition>
<TriggeringEntities triggeringEntitiesRule="any"><EntityRef entityRef="Ego"/></TriggeringEntities>
<EntityCondition><ReachPositionCondition tolerance="1.5">${position(ego.goal)}</ReachPositionCondition></EntityCondition>
</ByEntityCondition></Condition></ConditionGroup></StopTrigger></Storyboard></OpenSCENARIO>`;
}

/** Along poses 1 m apart, at `speed` but for the bends, which it takes at `lateral` m/s². It is at pose `via` at `due`. */
export function timetableOf(
  id: string,
  path: readonly Pose[],
  { speed, lateral, via, due }: { speed: number; lateral: number; via: number; due: number },
): Timetable {
  const speeds = path.map((pose, i) => {
    const turn = Math.abs(Math.sin((path[i + 2] ?? pose).heading - (path[i - 2] ?? pose).heading));
    return Math.min(speed, Math.sqrt((4 * lateral) / turn));
  });
  // It brakes and picks up speed at 1.5 m/s².
  for (let i = path.length - 2; i >= 0; i--)
    speeds[i] = Math.min(speeds[i], Math.sqrt(speeds[i + 1] ** 2 + 3));
  for (let i = 1; i < path.length; i++) speeds[i] = Math.min(speeds[i], Math.sqrt(speeds[i - 1] ** 2 + 3));
  const times = [0];
  for (let i = 1; i < path.length; i++) times.push(times[i - 1] + 2 / (speeds[i - 1] + speeds[i]));
  const stops = path
    .map((pose, i) => ({ ...pose, time: times[i] - times[via] + due }))
    .filter(({ time }) => time >= 0);
  return { id, stops: stops.map((stop) => ({ ...stop, time: stop.time - stops[0].time })) };
}
