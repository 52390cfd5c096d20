import { clamp } from '../math/scalar.js';
import type { Road } from '../road/road.js';
import type { CrossSection } from './lanes.js';

/** A road user in road coordinates, the ego included. */
export interface RoadUser {
  readonly s: number;
  readonly offset: number;
  /** Along the road. */
  readonly speed: number;
  readonly accel: number;
  readonly length: number;
  readonly width: number;
}

const CLOSING_MOTIVE = 5; // times the usual rate of lane changes, added when about to reach the leader
const ENDING_MOTIVE = 10; // the same, where the lane is about to end
const FORESIGHT = 8; // s to the leader or to the lane's end, from which a motive grows
const BLOCKED = 0.4; // share of lane changes that are made although someone is alongside
const ALONGSIDE = 4; // m between the bumpers, from which a neighbour begins to deter
const CRAWL = 3; // m/s; times are reckoned at no less

/** What the traffic round a vehicle, and the road ahead of it, give it reason to do. */
export class Surroundings {
  leader: RoadUser | undefined;
  /** To the leader, between the bumpers. */
  gap = Number.POSITIVE_INFINITY;
  /** Factors on the usual rate of lane changes. */
  urgeLeft = 1;
  urgeRight = 1;

  /** `lanes` is at the vehicle's place. */
  survey(self: RoadUser, traffic: readonly RoadUser[], lanes: CrossSection, road: Road): void {
    const lane = lanes.laneAt(self.offset);
    const { s, offset, length, width } = self;
    const laneWidth = lanes.width(lane);
    let gapLeft = ALONGSIDE;
    let gapRight = ALONGSIDE;
    this.leader = undefined;
    this.gap = Number.POSITIVE_INFINITY;
    for (const other of traffic) {
      const aside = other.offset - offset;
      if (other === self || Math.abs(aside) > 1.5 * laneWidth) continue;
      const gap = Math.abs(other.s - s) - (other.length + length) / 2;
      if (2 * Math.abs(aside) >= other.width + width) {
        if (aside > 0) gapLeft = Math.min(gapLeft, gap);
        else gapRight = Math.min(gapRight, gap);
      } else if (other.s > s && gap < this.gap) {
        this.leader = other;
        this.gap = gap;
      }
    }

    const closing = this.leader ? self.speed - this.leader.speed : 0;
    const reach = FORESIGHT * Math.max(self.speed, CRAWL);
    const end = lanes.isVerge(lane) ? s + reach : road.lanes[lane - 1].narrowsAt(s, s + reach, width);
    const urge =
      1 +
      (closing > 0 ? CLOSING_MOTIVE * clamp(1 - this.gap / closing / FORESIGHT, 0, 1) : 0) +
      ENDING_MOTIVE * clamp(1 - (end - s) / reach, 0, 1);
    this.urgeLeft = urge * room(gapLeft);
    this.urgeRight = urge * room(gapRight);
  }

  urge(side: number): number {
    return side > 0 ? this.urgeLeft : this.urgeRight;
  }
}

function room(gap: number): number {
  return BLOCKED + ((1 - BLOCKED) * Math.max(0, gap)) / ALONGSIDE;
}
