import type { Box } from '../geometry/box.js';

export type ActorKind = 'vehicle' | 'pedestrian' | 'object';

/** The entity name of the vehicle under test. */
export const EGO_ID = 'ego';

/** SI units, right-handed; position and velocity are those of the box's centre, in the scenario's frame. */
export interface ActorState extends Box {
  readonly id: string;
  readonly kind: ActorKind;
  readonly vx: number;
  readonly vy: number;
  /** Of the road under it, m. It tells the decks of a map apart, and is absent where unknown or of no use. */
  readonly elevation?: number;
}

export interface EgoState extends ActorState {
  /** rad/s, positive to the left. */
  readonly yawRate: number;
  /** Rate of change of the speed over the last tick, m/s². */
  readonly acceleration: number;
  /** As the last tick began, if the simulator tells. 0 is neutral, which a shift passes through. */
  readonly gear?: number;
}

export interface Command {
  /** 0 to 1. */
  readonly throttle: number;
  /** 0 to 1. */
  readonly brake: number;
  /** −1 to 1, positive to the left. */
  readonly steer: number;
}

/** What a car is to do, whatever pedals and steering that takes. */
export interface Motion {
  /** m/s². */
  readonly acceleration: number;
  /** rad/s, positive to the left. */
  readonly yawRate: number;
}

export function speedOf(actor: ActorState): number {
  return Math.sqrt(actor.vx * actor.vx + actor.vy * actor.vy);
}
