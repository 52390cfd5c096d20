import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { parseXml } from '../../../src/input/xml.js';
import { exportRun } from '../../../src/report/handoff/export-run.js';
import { readStoredRun } from '../../../src/report/handoff/stored-run.js';
import { document, goalState, lanelet, problem, rectangle } from '../../scenario/commonroad/documents.js';
import { drive } from '../../support/scenarios.js';
import { scratchFile, scratchFolder } from '../../support/scratch.js';

async function runOf(parts, options = {}) {
  const text = document(parts).replace('<commonRoad ', '<commonRoad benchmarkID="ZAM_A&amp;B-1_1_T-1" ');
  const [file, out] = [scratchFile('scenario.xml', text), scratchFolder()];
  return { file, out, ...(await drive(file, { out, ...options })) };
}

async function solutionIn(out) {
  const { solution, warnings } = await exportRun(readStoredRun(out));
  const root = parseXml(readFileSync(solution, 'utf8'), solution);
  const trajectory = root.child('ksTrajectory');
  const states = trajectory
    .all('ksState')
    .map(({ children }) => Object.fromEntries(children.map(({ name, text }) => [name, Number(text)])));
  return { id: root.string('benchmark_id'), problem: trajectory.string('planningProblem'), states, warnings };
}

it("gives the chosen problem's states at the file's steps, up to the goal", async () => {
  const goal = goalState({ position: rectangle(80, 3, [50, 0]), time: [100, 140] });
  const problems = [problem(8), problem(9, { time: 100, orientation: 6.28 }, goal)];
  const { out, result } = await runOf({ problems, stepSize: 0.04 }, { ego: '9' });
  const { states, ...head } = await solutionIn(out);
  expect(head).toEqual({ id: 'KS2:SM1:ZAM_A&B-1_1_T-1:2020a', problem: '9', warnings: [] });
  expect(states.map(({ time }) => time)).toEqual(Array.from({ length: 14 }, (_, i) => 100 + i));
  expect(result.goal.time).toBe(0.52);
  expect(states[0].orientation).toBeCloseTo(6.28, 5);
  for (const [i, { x, velocity }] of states.entries())
    expect([x, velocity]).toEqual([expect.closeTo(0.8 * i, 1), expect.closeTo(20, 1)]);
});

it('steers as vehicle 2 would in the same bend, and warns of a missed goal', async () => {
  const bend = Array.from({ length: 60 }, (_, i) => (i - 20) / 50).map((a) => [
    100 * Math.sin(a),
    100 * (1 - Math.cos(a)),
    a,
  ]);
  const problems = [problem(9, { velocity: 10 }, goalState({ time: [4, 4], velocity: [30, 31] }))];
  const { states, warnings } = await solutionIn(
    (await runOf({ lanelets: [lanelet(1, bend)], problems }, { driver: 'cruise' })).out,
  );
  expect(states.at(-1)).toMatchObject({ time: 4, steeringAngle: expect.closeTo(2.579 / 100, 2) });
  expect(warnings).toEqual(['The CommonRoad solution does not reach its goal.']);
});

it("replaces its own solution but not a user's, and does without if the scenario has changed", async () => {
  const { file, out } = await runOf({}, { duration: 0.5 });
  await solutionIn(out);
  expect((await solutionIn(out)).states).toHaveLength(2);
  writeFileSync(
    join(out, 'solution.xml'),
    '<?xml version="1.0" ?>\n<CommonRoadSolution benchmark_id="mine"/>',
  );
  await expect(solutionIn(out)).rejects.toThrow('cilqr did not write this file');

  appendFileSync(file, '\n');
  const { solution, trajectory, warnings } = await exportRun(readStoredRun(out), scratchFolder());
  expect([solution, existsSync(trajectory)]).toEqual([undefined, true]);
  expect(warnings).toEqual([expect.stringMatching(/no CommonRoad solution.*has changed/)]);
});
