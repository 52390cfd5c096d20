import type { Color, TextPrimitive } from '@foxglove/schemas';
import type { PlanStatus } from '../../driver/contract.js';
import type { Point } from '../../geometry/box.js';
import type { Intent } from '../../prediction/prediction.js';
import type { Road } from '../../road/road.js';
import { type ActorKind, type ActorState, EGO_ID, speedOf } from '../../vehicle/state.js';
import { branchLabel, futureLabel, opacityOf, pointsOf } from '../courses.js';
import { DASH_PERIOD, roadMarks } from '../road-marks.js';
import type { ReplayCourse, ReplayFrame } from '../run/replay-data.js';
import { type Drawing, dashes, type Pen, polyline, poseAt } from './primitives.js';

const rgb = (r: number, g: number, b: number): Color => ({ r, g, b, a: 1 });

/** m. Only for the picture: the simulation is flat. */
const HEIGHTS: Readonly<Record<ActorKind, number>> = { vehicle: 1.5, pedestrian: 1.8, object: 1 };
const LABEL_SIZE = 0.7; // m
const ELLIPSE_HEIGHT = 0.01; // m

const EGO_COLOR = rgb(0.25, 0.55, 1);
const TRAFFIC_COLOR = rgb(0.6, 0.64, 0.7);
const LABEL_COLOR = rgb(1, 1, 1);
const PLAN_COLORS: Readonly<Record<PlanStatus, Color>> = {
  safe: rgb(0.2, 0.8, 0.4),
  tight: rgb(0.95, 0.8, 0.2),
  emergency: rgb(1, 0.55, 0.2),
  unsafe: rgb(1, 0.2, 0.2),
  unchecked: rgb(0.3, 0.8, 0.85),
};
const PREDICTION: Pen = { color: rgb(0.7, 0.5, 1), thickness: 0.1, z: 0.15 };
const ELLIPSE_COLOR: Color = { ...PREDICTION.color, a: 0.2 };

const INTENT_COLORS: Readonly<Record<Intent, Color>> = {
  keep: PREDICTION.color,
  change: rgb(0.42, 0.72, 1),
  cross: rgb(1, 0.66, 0.4),
  return: rgb(0.31, 0.85, 0.81),
  brake: rgb(1, 0.5, 0.6),
};

function label(text: string, at: Point, z: number, color: Color): TextPrimitive {
  return { pose: poseAt(at, z), billboard: true, font_size: LABEL_SIZE, scale_invariant: false, color, text };
}

function endLabel(course: ReplayCourse, text: string, z: number): TextPrimitive {
  return label(text, pointsOf(course).at(-1) as Point, z, INTENT_COLORS[course[1]]);
}

export function drawActor(actor: ActorState): Drawing {
  const height = HEIGHTS[actor.kind];
  return {
    id: actor.id,
    cubes: [
      {
        pose: poseAt(actor, height / 2, actor.heading),
        size: { x: actor.length, y: actor.width, z: height },
        color: actor.id === EGO_ID ? EGO_COLOR : TRAFFIC_COLOR,
      },
    ],
    texts: [label(`${actor.id} ${speedOf(actor).toFixed(1)} m/s`, actor, height + LABEL_SIZE, LABEL_COLOR)],
  };
}

export function drawPlan({ plan, status, branches = [] }: ReplayFrame): Drawing {
  const points = plan.map(([x, y]) => ({ x, y }));
  return {
    id: 'plan',
    metadata: [{ key: 'status', value: status }],
    lines: [
      ...polyline(points, { color: PLAN_COLORS[status], thickness: 0.4, z: 0.2 }),
      ...branches.flatMap((branch) =>
        polyline(pointsOf(branch), { color: INTENT_COLORS[branch[1]], thickness: 0.25, z: 0.25 }),
      ),
    ],
    texts: branches.map((branch) => endLabel(branch, branchLabel(branch), 2 * LABEL_SIZE)),
  };
}

export function drawPredictions({ predictions, futures = [] }: ReplayFrame): Drawing {
  const paths = predictions.map((track) => track.map(([x, y]) => ({ x, y })));
  return {
    id: 'predictions',
    lines: [
      ...paths.flatMap((path) => polyline(path, PREDICTION)),
      ...futures.flatMap((future) =>
        polyline(pointsOf(future), {
          color: { ...INTENT_COLORS[future[1]], a: opacityOf(future) },
          thickness: 0.2,
          z: 0.17,
        }),
      ),
    ],
    texts: futures.map((future) => endLabel(future, futureLabel(future), LABEL_SIZE)),
    cylinders: predictions.flatMap((track) =>
      // Each lies on the one before, because overlapping faces in one plane flicker.
      track.map(([x, y, major, minor, angle], step) => ({
        pose: poseAt({ x, y }, (step + 1) * ELLIPSE_HEIGHT, angle),
        size: { x: 2 * major, y: 2 * minor, z: ELLIPSE_HEIGHT },
        bottom_scale: 1,
        top_scale: 1,
        color: ELLIPSE_COLOR,
      })),
    ),
  };
}

const STRETCH = 3 * DASH_PERIOD;
const BEHIND = 12 * DASH_PERIOD;
const AHEAD = 28 * DASH_PERIOD;

const EDGE: Pen = { color: { r: 0.9, g: 0.9, b: 0.9, a: 1 }, thickness: 0.2, z: 0 };
const DIVIDER: Pen = { color: { r: 0.6, g: 0.64, b: 0.7, a: 1 }, thickness: 0.15, z: 0 };

/** Where the stretch that holds `s` starts. One drawing serves a whole stretch. */
export function stretchAt(s: number): number {
  return Math.floor(s / STRETCH) * STRETCH;
}

/** The road's edges and lane lines round one stretch. */
export function drawRoad(road: Road, stretch: number): Drawing {
  const marks = roadMarks(road, stretch - BEHIND, stretch + STRETCH + AHEAD);
  return {
    id: 'road',
    lines: [...marks.edges.flatMap((edge) => polyline(edge, EDGE)), ...dashes(marks.dashes, DIVIDER)],
  };
}
