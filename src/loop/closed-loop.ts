import { setImmediate as nextTurn } from 'node:timers/promises';
import { EMPTY, expand, from, map, type Observable, type OperatorFunction, of, pipe } from 'rxjs';
import type { Director } from '../scenario/scenario.js';
import type { Frame, Simulator } from '../simulator/simulator.js';
import type { Stages } from './stages.js';
import { TICK, type Tick } from './tick.js';

/** A simulator that answers at once would otherwise starve signals and timers. */
const TICKS_PER_TURN = 200;

export interface World {
  readonly simulator: Simulator;
  readonly director: Director;
  readonly first: Frame;
}

/**
 * The loop, the same for every simulator. The subscriber sees each tick before the world moves on, and the
 * world moves only on that tick's command. `isOver` is asked after the subscriber has seen the tick.
 */
export function closedLoop(
  { simulator, director, first }: World,
  stages: Stages,
  isOver: (tick: Tick) => boolean,
): Observable<Tick> {
  const drive: OperatorFunction<Frame, Tick> = pipe(
    map(stages.perceive),
    map(stages.predict),
    map(stages.plan),
    map(stages.control),
  );

  async function step({ ego, command, plan }: Tick, count: number): Promise<Frame> {
    director.advance(ego, TICK);
    const frame = await simulator.step({ command, traffic: director.actors, plan });
    if (count % TICKS_PER_TURN === TICKS_PER_TURN - 1) await nextTurn();
    return frame;
  }

  return of(first).pipe(
    drive,
    expand((tick, count) => (isOver(tick) ? EMPTY : from(step(tick, count)).pipe(drive))),
  );
}
