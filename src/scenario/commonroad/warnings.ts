import type { XmlElement } from '../../input/xml.js';

const RULES = ['trafficSign', 'trafficLight', 'speedLimit', 'stopLine', 'intersection'];
const SLIPPERY = ['wet', 'snow', 'ice'];

export function warningAt({ place }: XmlElement, sentence: string): string {
  return `${place.file}:${place.line}: ${sentence}`;
}

/** It lines the road, whose edges the lanelets give already. */
export function isRoadBoundary(element: XmlElement): boolean {
  return element.find('type')?.text === 'roadBoundary';
}

/** What a file holds that does not act, a sentence for each kind, with the first place where it stands. */
export function warningsFor(root: XmlElement, problem: XmlElement): string[] {
  const elements = [...root.children, ...root.all('lanelet').flatMap(({ children }) => children)];
  const surface = root.find('location')?.find('environment')?.find('underground');
  const findings: [XmlElement | undefined, string][] = [
    [
      elements.find(({ name }) => RULES.includes(name)),
      'Signs, lights, speed limits and right of way are not obeyed.',
    ],
    [
      elements.find((element) => element.name === 'environmentObstacle' || isRoadBoundary(element)),
      'Buildings, pillars and road boundaries are left out; the lanelets give the edges of the road.',
    ],
    [
      root.all('planningProblem').find((other) => other !== problem),
      'The vehicles of the other planning problems are left out.',
    ],
    [
      surface && SLIPPERY.includes(surface.text) ? surface : undefined,
      'The state of the surface does not change the grip; set road.friction.',
    ],
  ];
  return findings.flatMap(([element, warning]) => (element ? warningAt(element, warning) : []));
}
