// Speed limit signs, after the server's Traffic/SpeedLimitComponent.cpp and TrafficLightManager.cpp.
import { parseXml, type XmlElement } from '../../input/xml.js';
import type { NetworkRoad, RoadNetwork } from '../../road/opendrive/network.js';
import type { Vector } from './structures.js';

const MAXIMUM_SPEED = '274';
/** The subtypes that CARLA has a model of. It ignores other signs, and a road's own `<speed>`. */
const MODELLED = /^([3-9]|1[0-2])0$/;

/** A vehicle that drives over this place takes on the limit. */
export interface SpeedSign {
  readonly location: Vector;
  /** km/h. */
  readonly limit: number;
}

/** Without a `<validity>`, the orientation tells which side of the road a signal is for. */
function governs(signal: XmlElement, lane: number): boolean {
  const ranges = signal.all('validity').map((range) => [range.integer('fromLane'), range.integer('toLane')]);
  if (ranges.length > 0) return ranges.some((ends) => Math.min(...ends) <= lane && lane <= Math.max(...ends));
  return signal.string('orientation', 'none') !== (lane < 0 ? '+' : '-');
}

function signsOf(signal: XmlElement, road: NetworkRoad): SpeedSign[] {
  const s = signal.number('s');
  const section = road.sectionAt(s);
  return [...road.sections[section].lanes.values()]
    .filter((lane) => lane.drivable && governs(signal, lane.id))
    .map((lane) => {
      const { x, y } = road.poseAt(s, road.laneSpan(section, lane.id, s).centre);
      return { location: { x, y: -y, z: road.elevationAt(s) }, limit: signal.number('value') };
    });
}

export function speedSigns(openDrive: string, name: string, { roads, rules }: RoadNetwork): SpeedSign[] {
  if (!rules.signals) return [];
  return parseXml(openDrive, name)
    .all('road')
    .flatMap((element) =>
      (element.find('signals')?.all('signal') ?? [])
        .filter((signal) => signal.string('type', '') === MAXIMUM_SPEED)
        .filter((signal) => MODELLED.test(signal.string('subtype', '')))
        .flatMap((signal) => signsOf(signal, roads.get(element.string('id')) as NetworkRoad)),
    );
}
