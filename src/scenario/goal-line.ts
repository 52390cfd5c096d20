// The goal of a native or an OpenSCENARIO file: a short stretch of one lane, to be driven into.

import { corners, type Pose, rotateInto, type Size } from '../geometry/box.js';
import { lerp, wrapAngle } from '../math/scalar.js';
import type { Carriageway } from '../road/carriageway.js';
import { routeOver } from '../road/gates.js';
import type { Route } from '../road/route.js';
import type { Traveller } from '../road/way-search.js';
import type { EgoMoment, ScenarioGoal } from './scenario.js';

/** The ego's centre is at the goal from this far before its point, m. */
export const GOAL_REACH = 2;
const STANDOFF = 5; // m that a driver may leave between its front and a dead end
const MOST_ASKEW = Math.PI / 3;
/** A way that passes its goal more than once ends on the pass that is this near to its s, m. */
const SAME_PASS = 30;

export interface Journey {
  readonly route: Route;
  readonly goal: ScenarioGoal;
}

export interface JourneyPlan {
  readonly carriageway: Carriageway;
  readonly traveller: Traveller;
  readonly ego: Size & { readonly s: number };
  readonly endsRun: boolean;
  /** Whether there are places to pass first, so that an earlier visit to the goal does not count. */
  readonly hasStops?: boolean;
}

/** The share of a tick after which the ego's centre, moving straight, is first in a box. */
function entryInto(box: Pose & Size, before: EgoMoment, now: EgoMoment): number | undefined {
  const [from, to] = [before, now].map(({ ego }) => rotateInto(box.heading, ego.x - box.x, ego.y - box.y));
  let [enters, leaves] = [0, 1];
  for (const [start, step, half] of [
    [from.x, to.x - from.x, box.length / 2],
    [from.y, to.y - from.y, box.width / 2],
  ]) {
    if (step === 0 && Math.abs(start) > half) return undefined;
    if (step === 0) continue;
    const crossings = [(-half - start) / step, (half - start) / step];
    enters = Math.max(enters, Math.min(...crossings));
    leaves = Math.min(leaves, Math.max(...crossings));
  }
  return enters <= leaves ? enters : undefined;
}

/** The route to the end of a carriageway's way, and the goal there. One at a dead end moves to where a car stops. */
export function journeyOver({ carriageway, traveller, ego, endsRun, hasStops }: JourneyPlan): Journey {
  const { road, wayEnd, wayLane: lane } = carriageway;
  const s = Math.min(wayEnd, road.end - ego.length / 2 - STANDOFF + GOAL_REACH);
  const { x, y, heading } = road.line.poseAt(s, road.lanes[lane].centre(s));
  const box = { x, y, heading, length: 2 * GOAL_REACH, width: road.lanes[lane].width(s) };
  const place = { x, y, s, stretch: { from: s - GOAL_REACH, to: s + GOAL_REACH }, first: lane, last: lane };
  return {
    route: routeOver(carriageway, traveller, ego.s, place),
    goal: {
      target: { place },
      outlines: [corners(box)],
      endsRun,
      reachedAt(before, now) {
        if (Math.abs(wrapAngle(now.ego.heading - heading)) > MOST_ASKEW) return undefined;
        if (hasStops && now.s < s - SAME_PASS) return undefined;
        const share = entryInto(box, before, now);
        return share === undefined ? undefined : lerp(before.time, now.time, share);
      },
    },
  };
}
