import type { Driver, DrivingTask, Plan, Situation } from '../driver/contract.js';
import { slipAtStart } from '../vehicle/trajectory.js';
import { Choice } from './behaviour/choice.js';
import { CRASH } from './behaviour/loss.js';
import { TreeOptimiser } from './behaviour/tree-optimiser.js';
import type { Formulation } from './optimiser/problem.js';
import { plainStop } from './safety/fallback.js';
import { PlanCheck } from './safety/plan-check.js';

const ALIKE = 0.5; // m/s between two impacts

/** Algorithm 1 made dependable: a tree for each manoeuvre worth trying, a choice among them, and a check of that. */
export class CilqrDriver implements Driver {
  readonly #task: DrivingTask;
  readonly #check: PlanCheck;
  readonly #optimiser: TreeOptimiser;
  readonly #choice: Choice;
  #last: Plan | undefined;

  constructor(task: DrivingTask, formulation: Formulation) {
    this.#task = task;
    this.#check = new PlanCheck(task, formulation === 'risk');
    this.#optimiser = new TreeOptimiser(task, formulation);
    this.#choice = new Choice(task, this.#optimiser);
  }

  plan(situation: Situation): Plan {
    const last = this.#last;
    const { s, predictions, horizon } = situation;
    const { startTime, dt } = horizon;
    const elapsed = last ? startTime - last.startTime : 0;
    this.#optimiser.observe(situation, last?.controls[0][0] ?? situation.ego.acceleration, elapsed);
    const { trunk, branches, harm } = this.#choice.make(elapsed);

    const { iterations } = this.#optimiser;
    const [states, controls] = [trunk.states(), trunk.controls()];
    const { status } = this.#check.assess({ dt, states, controls }, s, predictions, slipAtStart(situation));
    const plan = { dt, states, controls, startTime, status, cost: trunk.cost, iterations, branches };
    this.#last = (status === 'unsafe' && this.#stopInstead(plan, situation, harm > CRASH)) || plan;
    return this.#last;
  }

  /**
   * The check has the last word. No plan that it finds unsafe is driven where a plain stop would keep clear or, if the
   * plan has no hope of a near miss, would hit no harder.
   */
  #stopInstead(plan: Plan, situation: Situation, isLost: boolean): Plan | undefined {
    const { s, predictions } = situation;
    const check = this.#check;
    const slip = slipAtStart(situation);
    // Braking is no answer to a follower.
    const { actors } = this.#optimiser.scene;
    const planned = check.assess(plan, s, actors, slip);
    if (planned.status !== 'unsafe') return undefined;
    const stop = plainStop(this.#task, situation);
    const stopped = check.assess(stop, s, actors, slip);
    const isSofter =
      isLost && stopped.excursion === 0 && (stopped.impactSpeed ?? 0) < (planned.impactSpeed ?? 0) + ALIKE;
    if (stopped.status === 'unsafe' && !isSofter) return undefined;
    const { status } = check.assess(stop, s, predictions, slip);
    return { ...plan, ...stop, status, branches: [] };
  }
}
