import type { Entity, Task } from './entity.js';

/**
 * A task that must remember something from step to step. It hands its place to a successor that has the new
 * state, so copies of a world still share nothing that changes. `step` returns undefined when it is done.
 */
export function remembering<State>(
  state: State,
  traitsOf: (state: State) => Omit<Task, 'step'>,
  step: (state: State, ...context: Parameters<Task['step']>) => State | undefined,
): Task {
  const task: Task = {
    ...traitsOf(state),
    step(entity: Entity, world, dt) {
      const next = step(state, entity, world, dt);
      if (next === undefined) return true;
      if (next === state) return false;
      const successor = remembering(next, traitsOf, step);
      entity.assignments = entity.assignments.map((assignment) =>
        assignment.task === task ? { ...assignment, task: successor } : assignment,
      );
      return false;
    },
  };
  return task;
}
