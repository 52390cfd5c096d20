// Scenarios that are converted from recordings add the ego in a story. The run begins at that instant.

import { readInitialAction } from '../actions/private-action.js';
import { unlessImpossible } from '../lookup.js';
import type { Entity } from '../motion/entity.js';
import { World } from '../motion/world.js';
import type { Reading } from '../reading.js';
import { LifeCycle } from './life-cycle.js';
import type { Storyboard } from './tree.js';

/** Before the run, the story is played in steps as long as the loop's, s. */
const TICK = 0.05;
/** An action that is chained to the ego's entrance starts within this many ticks of it. */
const CHAINED = 2;
const LONGEST_WAIT = 600; // s
const SETTING_SPEED = ['SpeedAction', 'FollowTrajectoryAction'];

/** Makes the first round of checks, and plays on until the ego is in the scene. Tells whether the story stopped. */
export function playToEntrance(cycle: LifeCycle): boolean {
  const { world } = cycle;
  while (!cycle.evaluate()) {
    if (world.ego.present) return false;
    if (cycle.isComplete || world.time >= LONGEST_WAIT) break;
    world.step(TICK);
  }
  return true;
}

/** The ego as its first actions would set it going, if they were carried out. */
function settingOut(storyboard: Storyboard, entered: LifeCycle, reading: Reading): Entity {
  const cycle = new LifeCycle(storyboard, entered);
  for (let tick = 0; tick < CHAINED; tick++) {
    cycle.world.step(TICK);
    cycle.evaluate();
  }
  const trial = new World(cycle.world);
  for (const { index, action } of storyboard.nodes) {
    if (!action?.involvesEgo || !SETTING_SPEED.includes(action.element.name)) continue;
    if (cycle.progress[index].startedAt === null) continue;
    unlessImpossible(() => readInitialAction(action.element, trial.ego.role, reading).start(trial));
  }
  return trial.ego;
}

/** The world at the instant when a story adds the ego. `initial` is as Init leaves it, and is not changed. */
export function worldAtEntrance(storyboard: Storyboard, initial: World, reading: Reading): World {
  const cycle = new LifeCycle(storyboard, initial);
  playToEntrance(cycle);
  const { ego, time } = cycle.world;
  const { name, element } = ego.role;
  if (!ego.present)
    throw element.error(
      `${name} has not been added after ${time} s; add it sooner, or give it a <TeleportAction> in <Init>`,
    );
  const { speed, assignments } = settingOut(storyboard, cycle, reading);
  Object.assign(ego, { speed, assignments });
  if (ego.speed < 0)
    throw element.error(`${name} enters in reverse, which no driver does; give it a speed of 0 or more`);
  if (time > 0)
    reading.notes.add(`The run and its clock start ${time} s into the story, on adding`, element, name);
  return cycle.world;
}
