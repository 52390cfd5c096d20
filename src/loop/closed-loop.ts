import {
  catchError,
  EMPTY,
  expand,
  from,
  map,
  mergeMap,
  type Observable,
  type OperatorFunction,
  of,
  pipe,
} from 'rxjs';
import type { MaybePromise } from '../driver/contract.js';
import type { Levels } from '../scenario/levels.js';
import type { Director } from '../scenario/scenario.js';
import { type BackgroundTraffic, withBackground } from '../simulator/background.js';
import { type AnySimulator, EpisodeOver, type Frame } from '../simulator/simulator.js';
import type { Motion } from '../vehicle/state.js';
import { checkFrame } from './check-frame.js';
import type { Stages } from './stages.js';
import { TICK, type Tick, takeTurns } from './tick.js';

export interface World {
  readonly simulator: AnySimulator;
  readonly director: Director;
  readonly background?: BackgroundTraffic;
  readonly levels?: Levels;
  readonly first: Frame;
}

/** The loop is flat, so what passes over or under the ego is left out: no stage or metric meets it. */
function onOwnLevel(frame: Frame, levels: Levels | undefined): Frame {
  if (!levels) return frame;
  const actors = levels.around(frame.ego, frame.actors);
  return actors.length === frame.actors.length ? frame : { ...frame, actors };
}

/** Like `map`, but waits for a stage that returns a promise. */
function mapAwaiting<From, To>(stage: (value: From) => MaybePromise<To>): OperatorFunction<From, To> {
  return mergeMap((value) => {
    const result = stage(value);
    return result instanceof Promise ? result : [result];
  });
}

/**
 * The loop, the same for every simulator. The subscriber sees each tick before the world moves on, and the
 * world moves only on that tick's command. `isOver` is asked after the subscriber has seen the tick.
 */
export function closedLoop(
  { simulator, director, background, levels, first }: World,
  stages: Stages,
  isOver: (tick: Tick) => boolean,
): Observable<Tick> {
  const drive: OperatorFunction<Frame, Tick> = pipe(
    map((frame: Frame) => onOwnLevel(frame, levels)),
    map(stages.perceive),
    map(stages.predict),
    mapAwaiting(stages.plan),
    map(stages.control),
  );

  async function step(tick: Tick, count: number): Promise<Frame> {
    const { ego, command, motion, plan } = tick;
    if (background) await background.advance(ego, director.actors);
    director.advance(ego, TICK);
    const traffic = withBackground(director.actors, background);
    const frame = await (simulator.takes === 'motion'
      ? simulator.step({ motion: motion as Motion, traffic, plan })
      : simulator.step({ command, traffic, plan }));
    await takeTurns(count + 1);
    return checkFrame(frame, tick);
  }

  return of(checkFrame(first)).pipe(
    drive,
    expand((tick, count) => (isOver(tick) ? EMPTY : from(step(tick, count)).pipe(drive))),
    catchError((error) => {
      if (error instanceof EpisodeOver) return EMPTY;
      throw error;
    }),
  );
}
