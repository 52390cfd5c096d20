import { EMPTY, expand, from, map, type Observable, type OperatorFunction, of, pipe } from 'rxjs';
import type { Director } from '../scenario/scenario.js';
import type { Frame, Simulator } from '../simulator/simulator.js';
import { checkFrame } from './check-frame.js';
import type { Stages } from './stages.js';
import { takeTurns } from './take-turns.js';
import { TICK, type Tick } from './tick.js';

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

  async function step(tick: Tick, count: number): Promise<Frame> {
    const { ego, command, plan } = tick;
    director.advance(ego, TICK);
    const frame = await simulator.step({ command, traffic: director.actors, plan });
    await takeTurns(count + 1);
    return checkFrame(frame, tick);
  }

  return of(checkFrame(first)).pipe(
    drive,
    expand((tick, count) => (isOver(tick) ? EMPTY : from(step(tick, count)).pipe(drive))),
  );
}
