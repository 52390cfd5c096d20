import type { RoadNetwork } from '../../road/opendrive/network.js';
import type { Cast } from './cast.js';
import type { Notes } from './notes.js';
import type { Values } from './values.js';

export interface Dialect {
  /** The x of revision 1.x. */
  readonly minor: number;
  /** Whether the file was written for CARLA's scenario_runner. */
  readonly carla: boolean;
}

/** What the readers of positions, actions and conditions share. */
export interface Reading {
  readonly dialect: Dialect;
  readonly network: RoadNetwork;
  readonly cast: Cast;
  readonly values: Values;
  readonly notes: Notes;
}
