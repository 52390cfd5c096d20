import type { RoadNetwork } from '../../road/opendrive/network.js';
import type { Entities } from './entities.js';
import type { Notes } from './notes.js';
import type { Values } from './values.js';

export interface Dialect {
  /** The x of revision 1.x. */
  readonly minor: number;
  /** Whether the file was written for CARLA's scenario_runner. */
  readonly carla: boolean;
  /** −1 in CARLA's left-handed world, where y, t and headings have the other sign; otherwise 1. */
  readonly handedness: number;
}

/** What the readers of positions, actions and conditions share. */
export interface Reading {
  readonly dialect: Dialect;
  readonly network: RoadNetwork;
  readonly entities: Entities;
  readonly values: Values;
  readonly notes: Notes;
  /** Whether traffic follows its script in place of a controller that is not known. */
  readonly ignoreControllers?: boolean;
}
