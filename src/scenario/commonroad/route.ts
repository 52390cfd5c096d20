import { offsetFrom, type Point, rotateInto } from '../../geometry/box.js';
import { wrapAngle } from '../../math/scalar.js';
import { intervalOf } from '../../math/table.js';
import { type Carriageway, LONGEST_ROUTE, MOST_LEGS } from '../../road/carriageway.js';
import { blendJump, type CrossSection, roadThrough } from '../../road/cross-sections.js';
import { boundBeside, type Lanelet, type LaneletPlace, type Side } from './lanelets.js';
import { smoothed } from './smoothing.js';

const SPACING = 2; // m between cross-sections
const SIGHT = 500; // m of road before the start, and beyond where the ego drives
const MOST_BESIDE = 16;
const FORK_SIGHT = 30; // m; the branches of a fork leave it in one direction, and differ only later
const LEFTWARD: Readonly<Record<Side, number>> = { right: -1, left: 1 };

/** A lanelet of the guiding lane. `number` stays the same until that lane ends and a neighbour takes over. */
interface Leg {
  readonly lanelet: Lanelet;
  readonly number: number;
  /** Distance of its beginning from the route's origin. */
  readonly from: number;
}

/** A lanelet and those beside it, outwards. */
function row(first: Lanelet, side: Side): Lanelet[] {
  const lanelets = [first];
  for (let next = first.beside[side]; next && lanelets.length <= MOST_BESIDE; next = next.beside[side]) {
    if (lanelets.includes(next)) break;
    lanelets.push(next);
  }
  return lanelets;
}

/** The straightest way on, with the traffic or against it. */
function straightest({ centre, successors, predecessors }: Lanelet, forwards: boolean): Lanelet | undefined {
  const { heading } = centre.poseAt(forwards ? centre.length : 0);
  const turnInto = ({ centre: next }: Lanelet): number => {
    const sight = Math.min(FORK_SIGHT, next.length);
    return Math.abs(wrapAngle(next.poseAt(forwards ? sight : next.length - sight).heading - heading));
  };
  return [...(forwards ? successors : predecessors)].sort((a, b) => turnInto(a) - turnInto(b)).at(0);
}

/** How the carriageway goes on: in the same lane or, where that ends, in the nearest that does not. */
function onward({ lanelet, number, from }: Leg, forwards: boolean): Leg | undefined {
  const nearest = (['left', 'right'] as const)
    .flatMap((side) =>
      row(lanelet, side).map((beside, i) => ({
        next: straightest(beside, forwards),
        shift: LEFTWARD[side] * i,
      })),
    )
    .sort((a, b) => Math.abs(a.shift) - Math.abs(b.shift))
    .find(({ next }) => next);
  if (!nearest?.next) return undefined;
  const step = forwards ? lanelet.centre.length : -nearest.next.centre.length;
  return { lanelet: nearest.next, number: number + nearest.shift, from: from + step };
}

function follow(first: Leg, forwards: boolean, reach: number): Leg[] {
  const legs: Leg[] = [];
  for (let leg = onward(first, forwards); leg && legs.length < MOST_LEGS; leg = onward(leg, forwards)) {
    legs.push(leg);
    if (Math.abs(leg.from) > reach) break;
  }
  return legs;
}

/** Where the lanelets of a fork or merge overlap, the one nearer the guide gets the ground. */
function crossSection({ lanelet, number }: Leg, distance: number, guide: Point): CrossSection {
  const middle = lanelet.centre.poseAt(distance);
  const share = distance / lanelet.centre.length;
  const [right, left] = (['right', 'left'] as const).map((side) => {
    let reached = 0;
    return row(lanelet, side).map((beside) => {
      const { x, y } = boundBeside(beside, side, middle, share);
      reached = Math.max(reached, LEFTWARD[side] * rotateInto(middle.heading, x - middle.x, y - middle.y).y);
      return offsetFrom(middle, 0, LEFTWARD[side] * reached);
    });
  });
  return { guide, borders: [...right.toReversed(), ...left], firstLane: number - (right.length - 1) };
}

/**
 * The road for a drive of `driven` m along a lane. The reference line is its centre, smoothed; the borders
 * are as drawn. A map stops where the recording does, so the lanes carry straight on beyond it.
 */
export function routeAlong(start: LaneletPlace, driven: number): Pick<Carriageway, 'road' | 'lane'> {
  const first = { lanelet: start.lanelet, number: 0, from: -start.distance };
  const ahead = Math.min(driven + SIGHT, LONGEST_ROUTE);
  const legs = [...follow(first, false, SIGHT).reverse(), first, ...follow(first, true, ahead)];
  const starts = legs.map(({ from }) => from);
  const last = legs[legs.length - 1];
  const from = Math.max(starts[0], -SIGHT);
  const length = Math.min(last.from + last.lanelet.centre.length, ahead) - from;
  const steps = Math.ceil(length / SPACING);
  const spacing = length / steps;
  const cuts = Array.from({ length: steps + 1 }, (_, i) => {
    const leg = legs[intervalOf(starts, from + i * spacing)];
    return { leg, distance: from + i * spacing - leg.from };
  });

  const centres = cuts.map(({ leg, distance }) => leg.lanelet.centre.pointAt(distance));
  for (let i = 1; i < cuts.length; i++) {
    if (cuts[i].leg.number === cuts[i - 1].leg.number) continue;
    const { centre } = cuts[i - 1].leg.lanelet;
    const [before, after] = [centre.pointAt(centre.length), cuts[i].leg.lanelet.centre.pointAt(0)];
    blendJump(centres, i, { x: after.x - before.x, y: after.y - before.y });
  }
  const guides = smoothed(centres, spacing);
  const sections = cuts.map(({ leg, distance }, i) => crossSection(leg, distance, guides[i]));
  const { road, firstLane } = roadThrough(sections, Math.round(-from / spacing), false);
  return { road, lane: 0 - firstLane };
}
