// A copy of a scenario that esmini can play: with absolute paths, out of CARLA's dialect and, if need be,
// with the ego of our run. Parameters and catalogs stay as written, so esmini checks our reading of those too.
import { resolve } from 'node:path';
import type { Pose } from '../src/geometry/box.js';
import { DISK, pathFrom } from '../src/input/files.js';
import { parseXml, readXml, type XmlElement } from '../src/input/xml.js';
import { resolveDocument } from '../src/scenario/openscenario/document/resolve.js';
import { descendants } from '../src/scenario/openscenario/elements.js';
import { Entities } from '../src/scenario/openscenario/entities.js';
import { mapFileOf } from '../src/scenario/openscenario/map-file.js';
import { referenceOf } from '../src/scenario/openscenario/motion/reference-point.js';
import { Tag } from '../src/simulator/carla/map/tag.js';

/** The centre of the ego's box, by the story's clock. */
export interface EgoSample extends Pose {
  readonly time: number;
  readonly speed: number;
}

/** The attributes that have the other sign in CARLA's left-handed world. */
const HANDED: Readonly<Record<string, readonly string[]>> = {
  WorldPosition: ['y', 'h'],
  Orientation: ['h'],
  RoadPosition: ['t'],
  RelativeWorldPosition: ['dy'],
  RelativeObjectPosition: ['dy'],
  RelativeRoadPosition: ['dt'],
};

const privateAction = (xml: string): Tag => new Tag('PrivateAction', {}, [Tag.copyOf(parseXml(xml, ''))]);
const IDLE = privateAction('<VisibilityAction graphics="true" traffic="true" sensors="true"/>');

function replayOf(path: readonly EgoSample[]): Tag[] {
  const at = ({ x, y, heading }: Pose): string =>
    `<Position><WorldPosition x="${x}" y="${y}" h="${heading}"/></Position>`;
  const vertices = path.map((sample) => `<Vertex time="${sample.time}">${at(sample)}</Vertex>`);
  return [
    `<TeleportAction>${at(path[0])}</TeleportAction>`,
    `<LongitudinalAction><SpeedAction>
      <SpeedActionDynamics dynamicsShape="step" dynamicsDimension="time" value="0"/>
      <SpeedActionTarget><AbsoluteTargetSpeed value="${path[0].speed}"/></SpeedActionTarget>
    </SpeedAction></LongitudinalAction>`,
    `<RoutingAction><FollowTrajectoryAction>
      <Trajectory name="ego" closed="false"><Shape><Polyline>${vertices.join('')}</Polyline></Shape></Trajectory>
      <TimeReference><Timing domainAbsoluteRelative="absolute" scale="1" offset="0"/></TimeReference>
      <TrajectoryFollowingMode followingMode="position"/>
    </FollowTrajectoryAction></RoutingAction>`,
  ].map(privateAction);
}

function tagsNamed(tag: Tag, name: string): Tag[] {
  return tag.children.flatMap((child) => [
    ...(child.name === name ? [child] : []),
    ...tagsNamed(child, name),
  ]);
}

export class Copy {
  /** Whether the file is in CARLA's dialect, which esmini does not know. The copy then means something else. */
  readonly isTranslated: boolean;
  readonly #root: Tag;
  readonly #resolved: XmlElement;
  readonly #entities: Entities;

  constructor(file: string, ego: string | undefined) {
    const written = readXml(resolve(file), DISK);
    this.#root = Tag.copyOf(written);
    this.#resolved = resolveDocument(written, DISK).root;
    this.#entities = new Entities(this.#resolved.child('Entities'), ego);
    const { path = '' } = mapFileOf(this.#resolved.child('RoadNetwork').child('LogicFile'), DISK);
    this.#root.all('RoadNetwork', 'LogicFile')[0].set({ filepath: path });
    for (const [tag, resolved] of this.#pairs('Directory'))
      tag.set({ path: pathFrom(resolve(file), resolved.string('path')) });
    // The schema allows any order, but esmini drops an orientation that comes last.
    for (const { children } of tagsNamed(this.#root, 'RoutePosition'))
      children.sort((a, b) => Number(a.name === 'InRoutePosition') - Number(b.name === 'InRoutePosition'));
    // The standard leaves "follow" open. esmini then strays from the timed points, by metres in a recording.
    for (const mode of tagsNamed(this.#root, 'TrajectoryFollowingMode'))
      mode.set({ followingMode: 'position' });
    this.isTranslated = written.child('FileHeader').string('description', '').startsWith('CARLA:');
    if (this.isTranslated) this.#leaveCarla();
  }

  get egoName(): string {
    return this.#entities.ego.name;
  }

  toString(): string {
    return this.#root.toString();
  }

  /** The ego replays `samples`. The story's actions on it do nothing and end at once, as they do in our run. */
  replaceEgo(samples: readonly EgoSample[]): void {
    const { ego } = this.#entities;
    const actions = replayOf(samples.map((sample) => ({ ...sample, ...referenceOf(sample, ego.outline) })));
    for (const [tag, resolved] of this.#pairs('Private'))
      if (this.#entities.all(resolved).includes(ego)) tag.children = actions.splice(0);
    for (const [tag, resolved] of this.#pairs('ManeuverGroup')) {
      const actors = this.#entities.listedIn(resolved.child('Actors'));
      if (!actors.includes(ego)) continue;
      if (actors.length > 1) tag.all('Actors')[0].children.splice(actors.indexOf(ego), 1);
      else for (const action of tagsNamed(tag, 'PrivateAction')) action.children = IDLE.children;
    }
  }

  /** The file's own elements of a name, each as it is written and with its parameters put in. */
  #pairs(name: string): [Tag, XmlElement][] {
    const { file } = this.#resolved.place;
    const resolved = descendants(this.#resolved, name).filter(({ place }) => place.file === file);
    return tagsNamed(this.#root, name).map((tag, i) => [tag, resolved[i]]);
  }

  #leaveCarla(): void {
    this.#root.all('FileHeader')[0].set({ description: '' });
    for (const condition of tagsNamed(this.#root, 'Condition')) condition.set({ conditionEdge: 'none' });
    for (const [name, attributes] of Object.entries(HANDED))
      for (const [tag, resolved] of this.#pairs(name))
        for (const attribute of attributes) tag.set({ [attribute]: -resolved.number(attribute, 0) });
    for (const [tag, resolved] of this.#pairs('LateralDistanceAction')) {
      const distance = resolved.number('distance', 0);
      const displacement = `${distance < 0 ? 'left' : 'right'}ToReferencedEntity`;
      tag.set({ distance: Math.abs(distance), displacement });
    }
    for (const trigger of tagsNamed(this.#root, 'StopTrigger')) {
      for (const group of trigger.children)
        group.remove('Condition', (condition) => condition.string('name').startsWith('criteria_'));
      trigger.remove('ConditionGroup', ({ children }) => children.length === 0);
    }
  }
}
