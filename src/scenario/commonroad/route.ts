// From a planning problem to what a driver is told: its road, the route along it, and the goal.

import type { Size } from '../../geometry/box.js';
import { type Carriageway, carriagewayAlong, standingAt } from '../../road/carriageway.js';
import { routeOver } from '../../road/gates.js';
import type { Goal, Interval } from '../../road/goal.js';
import type { SegmentPlace } from '../../road/lane-graph.js';
import type { Road } from '../../road/road.js';
import type { Route } from '../../road/route.js';
import { shortestWay, type Traveller, travellerOf, type Way } from '../../road/way-search.js';
import type { GoalState } from './goal.js';
import { type Crossing, goalCrossings, goalPlaceOn, placesIn, throughGoal } from './goal-place.js';
import type { LaneletGraph } from './lanelets.js';
import type { PlanningProblem } from './planning-problem.js';
import { smoothed } from './smoothing.js';

const SIGHT = 500; // m of road before the start, and beyond where the ego drives
const ALIKE = 0.5; // rad; in a junction, the ego may take any branch that points this nearly as the best does
const GRAZING = 0.6; // share of a goal's longest crossing; a shorter one is the second choice
const WORTHWHILE = 1; // m/s nearer to the wanted speed, for which a second choice is taken
const MOST_GOALS = 32; // goal states for which a way is sought

export interface Course {
  readonly road: Road;
  readonly lane: number;
  /** Of the ego's start. */
  readonly s: number;
  readonly route?: Route;
  /** Of the problem's goal states, the one to make for. */
  readonly target?: Goal;
  /** Whether the problem has a goal, but no way leads there. */
  readonly isLost?: boolean;
}

export interface Journey {
  readonly size: Size;
  /** That the ego wants, m/s. */
  readonly speed: number;
  readonly duration: number;
}

class CourseFinder {
  readonly #graph: LaneletGraph;
  readonly #problem: PlanningProblem;
  readonly #journey: Journey;
  readonly #starts: readonly (SegmentPlace & { turn: number })[];

  constructor(graph: LaneletGraph, problem: PlanningProblem, journey: Journey) {
    const { start, element } = problem;
    this.#graph = graph;
    this.#problem = problem;
    this.#journey = journey;
    this.#starts = graph.anyUnder(start, start.heading).filter(({ turn }) => turn < Math.PI / 2);
    if (this.#starts.length === 0)
      throw element.error('starts on no lanelet that runs its way; check its position and orientation');
  }

  /** Of all the ways to a goal, that which can be driven nearest to the wanted speed. */
  best(): Course {
    const { goals } = this.#problem;
    const courses = goals
      .slice(0, MOST_GOALS)
      .flatMap((goal) => (goal.regions ? this.#towards(goal) : this.#anywhere(goal)));
    if (courses.length > 0)
      return courses.reduce((best, next) =>
        this.#strain(next) < this.#strain(best) - WORTHWHILE ? next : best,
      );
    const course = this.#courseOn(this.#along(standingAt(this.#starts[0])));
    return goals.length > 0 ? { ...course, target: this.#target(goals[0]), isLost: true } : course;
  }

  /** The lanes go on beyond the map's edge, but a solution must not. */
  #anywhere(goal: GoalState): Course {
    const carriageway = this.#along(standingAt(this.#starts[0]));
    const course = this.#courseOn(carriageway);
    const { road, s } = course;
    const target = this.#target(goal);
    const edge = this.#edgeOf(carriageway);
    if (edge <= s || edge > s + this.#journey.speed * (target.time.from + 1)) return { ...course, target };
    const middle = (s + edge) / 2;
    const { x, y } = road.line.poseAt(middle);
    const place = { x, y, s: middle, stretch: { from: s, to: edge }, first: 0, last: road.lanes.length - 1 };
    return { ...course, target: { ...target, place } };
  }

  #towards(goal: GoalState): Course[] {
    const all = goalCrossings(this.#graph, goal);
    const longest = all.reduce((most, { from, to }) => Math.max(most, to - from), 0);
    const long = all.filter(({ from, to }) => to - from >= GRAZING * longest);
    const courses = (long.length < all.length ? [long, all] : [all]).flatMap((crossings) => {
      const way = this.#wayTo(crossings);
      if (!way) return [];
      const carriageway = this.#along(throughGoal(way, all));
      return this.#courseTo(goal, carriageway, carriageway.wayEnd, carriageway.wayLane) ?? [];
    });
    return courses.length > 0 ? courses : this.#straightOnTo(goal, long);
  }

  /** The search changes no lane in a turn, yet a goal may lie beside the ego's own way through one. */
  #straightOnTo(goal: GoalState, crossings: readonly Crossing[]): Course[] {
    const carriageway = this.#along(standingAt(this.#starts[0]));
    const { road } = carriageway;
    return crossings.slice(0, MOST_GOALS).flatMap(({ lanelet, from, to }) => {
      const { s, offset } = road.line.project(lanelet.poseAt((from + to) / 2));
      return (s > 0 && this.#courseTo(goal, carriageway, s, road.laneAt(s, offset))) || [];
    });
  }

  get #traveller(): Traveller {
    return travellerOf(this.#journey.size.width, this.#journey.speed);
  }

  #wayTo(crossings: readonly Crossing[]): Way | undefined {
    const places = crossings.flatMap(placesIn);
    if (places.length === 0) return undefined;
    const aligned = this.#starts.filter(({ turn }) => turn < this.#starts[0].turn + ALIKE);
    return (
      shortestWay(aligned, places, this.#traveller) ?? shortestWay(this.#starts, places, this.#traveller)
    );
  }

  /** A map stops where its recording does, so the lanes carry straight on beyond it. */
  #along(way: Way): Carriageway {
    const { speed, duration } = this.#journey;
    const carriageway = carriagewayAlong(way, {
      behind: SIGHT,
      ahead: speed * duration + SIGHT,
      smooth: smoothed,
      openEnded: true,
    });
    if (!carriageway)
      throw this.#problem.element.error('starts on a lane that is too short to drive; extend it');
    return carriageway;
  }

  #courseOn({ road, lane }: Carriageway): Course {
    return { road, lane, s: road.line.project(this.#problem.start, 0).s };
  }

  /** The last s at which the whole car is on the map. */
  #edgeOf({ legs }: Carriageway): number {
    return legs[legs.length - 1].to - this.#journey.size.length / 2;
  }

  /** To the part of a goal that `lane` meets at the s `seed`, if it does. */
  #courseTo(goal: GoalState, carriageway: Carriageway, seed: number, lane: number): Course | undefined {
    const course = this.#courseOn(carriageway);
    const target = this.#target(goal);
    const limits = { from: course.s, to: this.#edgeOf(carriageway) };
    const wanted = course.s + this.#journey.speed * target.time.to;
    const place = goalPlaceOn(course.road, goal, { seed, lane, limits, wanted });
    if (!place) return undefined;
    const route = routeOver(carriageway, this.#traveller, course.s, place);
    return { ...course, route, target: { ...target, place } };
  }

  #target({ steps, speed, heading }: GoalState): Goal & { time: Interval } {
    const { start, stepSize } = this.#problem;
    const timeOf = (step: number): number => Number(((step - start.step) * stepSize).toFixed(6));
    return {
      time: { from: timeOf(steps.from), to: timeOf(steps.to) },
      ...(speed && { speed }),
      ...(heading && { heading }),
    };
  }

  /** By how much the mean speed that a goal calls for differs from the wanted one. To wait is the lesser trouble. */
  #strain({ s, target: { place, time } = {} }: Course): number {
    const { speed } = this.#journey;
    if (time && time.to <= 0) return Number.POSITIVE_INFINITY;
    if (!place || !time) return 0;
    const tooFast = time.from > 0 ? speed - (place.stretch.to - s) / time.from : 0;
    return Math.max(0, (place.stretch.from - s) / time.to - speed, tooFast / 2);
  }
}

export function courseOf(graph: LaneletGraph, problem: PlanningProblem, journey: Journey): Course {
  return new CourseFinder(graph, problem, journey).best();
}
