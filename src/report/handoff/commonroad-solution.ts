// A run as a CommonRoad solution: states of the kinematic single-track model of vehicle 2.

import { parse } from 'node:path';
import { DISK } from '../../input/files.js';
import type { Located } from '../../input/located.js';
import { readXml } from '../../input/xml.js';
import { wrapAngle } from '../../math/scalar.js';
import { type EgoStep, isMet, wholeSteps } from '../../scenario/commonroad/goal.js';
import { LaneletGraph } from '../../scenario/commonroad/lanelets.js';
import { type PlanningProblem, readPlanningProblem } from '../../scenario/commonroad/planning-problem.js';
import { anglesIn, middleOf } from '../../scenario/commonroad/values.js';
import { checkReference } from '../../scenario/foreign.js';
import { roundingTo } from '../figure.js';
import { html } from '../html.js';
import { BufferedFile } from '../output-files.js';
import type { EgoRow } from './ego-trace.js';

/** The format wants a cost function named too. The planner has its own. */
const MODEL_AND_COST = 'KS2:SM1';
const WHEELBASE = 2.5789; // m, of vehicle 2
/** Below this the ratio of yaw rate to speed is mostly rounding, and the last steering angle is kept. */
const CREEPING_SPEED = 0.5; // m/s

const fine = roundingTo(6);

export interface Benchmark {
  /** The scenario's id, and the version of its format. */
  readonly id: string;
  readonly problem: PlanningProblem;
}

/** `reference` is a result's `scenario`. */
export function readBenchmark(reference: Located): Benchmark {
  const { file, ego } = checkReference(reference, DISK);
  const root = readXml(file, DISK);
  // Colons part the fields of a solution's id.
  const name = root.string('benchmarkID', parse(file).name).replaceAll(':', '_');
  return {
    id: `${name}:${root.string('commonRoadVersion')}`,
    problem: readPlanningProblem(root, new LaneletGraph(root), ego),
  };
}

/** The steering angle is that with which vehicle 2 would take the same curve, not the driven car's own. */
async function* statesOf(
  rows: AsyncIterable<EgoRow>,
  { start, stepSize }: PlanningProblem,
): AsyncGenerator<EgoStep & { steeringAngle: number }> {
  let before: EgoStep | undefined;
  let steeringAngle = 0;
  for await (const row of rows) {
    const now = { ...row, step: start.step + row.time / stepSize };
    if (row.speed >= CREEPING_SPEED) steeringAngle = Math.atan((WHEELBASE * row.yawRate) / row.speed);
    for (const state of wholeSteps(before ?? now, now)) yield { ...state, steeringAngle };
    before = now;
  }
}

/** It ends at the goal, as the checker holds all that follows against a solution. Resolves to whether it got there. */
export async function writeSolution(
  rows: AsyncIterable<EgoRow>,
  { id, problem }: Benchmark,
  path: string,
): Promise<boolean> {
  const { element, goals, start } = problem;
  const head = html`<?xml version="1.0" encoding="UTF-8"?>
<!-- Written by cilqr export. -->
<CommonRoadSolution benchmark_id="${MODEL_AND_COST}:${id}">
  <ksTrajectory planningProblem="${element.string('id')}">\n`;
  const file = new BufferedFile(path, head.markup);
  // The checker compares the first orientation with the file's as plain numbers, and takes none beyond ±2π.
  let orientation = middleOf(anglesIn(element.child('initialState').child('orientation')));
  let isReached = false;
  for await (const state of statesOf(rows, problem)) {
    const { x, y, steeringAngle, speed: velocity, heading, step: time } = state;
    orientation += wrapAngle(heading - orientation);
    if (Math.abs(fine(orientation)) > 2 * Math.PI) orientation = wrapAngle(orientation);
    const fields = Object.entries({ x, y, steeringAngle, velocity, orientation, time });
    file.append(
      `    <ksState>${fields.map(([name, value]) => `<${name}>${fine(value)}</${name}>`).join('')}</ksState>\n`,
    );
    isReached ||= goals.some((goal) => isMet(goal, state));
    // The test of feasibility needs two states.
    if (isReached && time > start.step) break;
  }
  file.append('  </ksTrajectory>\n</CommonRoadSolution>\n');
  file.flush();
  return isReached;
}
