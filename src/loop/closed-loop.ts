import { catchError, EMPTY, map, Observable, type OperatorFunction, Subject } from 'rxjs';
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

/** Like `map`, but waits for a stage that returns a promise. The source must wait too, as `feedBack` does. */
function mapAwaiting<From, To>(stage: (value: From) => MaybePromise<To>): OperatorFunction<From, To> {
  return (source) =>
    new Observable((subscriber) => {
      const pass = (result: To): void => subscriber.next(result);
      const error = (cause: unknown): void => subscriber.error(cause);
      return source.pipe(map(stage)).subscribe({
        next: (result) => (result instanceof Promise ? result.then(pass, error) : pass(result)),
        error,
        complete: () => subscriber.complete(),
      });
    });
}

/**
 * Sends `first` through `pipeline`, and then whatever `next` makes of each output, until it makes nothing.
 * RxJS's `expand` does the same, but builds the pipeline anew for every value.
 */
function feedBack<In, Out>(
  first: In,
  pipeline: (inputs: Observable<In>) => Observable<Out>,
  next: (output: Out) => Promise<In | undefined>,
): Observable<Out> {
  return new Observable((subscriber) => {
    const inputs = new Subject<In>();
    const feed = (input: In | undefined): void =>
      input === undefined ? inputs.complete() : inputs.next(input);
    const error = (cause: unknown): void => subscriber.error(cause);
    const subscription = pipeline(inputs).subscribe({
      next(output) {
        subscriber.next(output);
        if (!subscriber.closed) next(output).then(feed, error);
      },
      error,
      complete: () => subscriber.complete(),
    });
    feed(first);
    return subscription;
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
  const drive = (frames: Observable<Frame>): Observable<Tick> =>
    frames.pipe(
      map((frame) => onOwnLevel(frame, levels)),
      map(stages.perceive),
      map(stages.predict),
      mapAwaiting(stages.plan),
      map(stages.control),
    );

  let ticks = 0;
  async function step(tick: Tick): Promise<Frame | undefined> {
    if (isOver(tick)) return undefined;
    const { ego, command, motion, plan } = tick;
    if (background) await background.advance(ego, director.actors);
    director.advance(ego, TICK);
    const traffic = withBackground(director.actors, background);
    const frame = await (simulator.takes === 'motion'
      ? simulator.step({ motion: motion as Motion, traffic, plan })
      : simulator.step({ command, traffic, plan }));
    await takeTurns(++ticks);
    return checkFrame(frame, tick);
  }

  return feedBack(checkFrame(first), drive, step).pipe(
    catchError((error) => {
      if (error instanceof EpisodeOver) return EMPTY;
      throw error;
    }),
  );
}
