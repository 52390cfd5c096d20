import type { XmlElement } from '../../../input/xml.js';
import type { ScriptedEvent } from '../../scenario.js';
import type { Entity, Role, Task } from '../motion/entity.js';
import type { World } from '../motion/world.js';

/** What an action does to each of its actors. */
export interface PrivateAction {
  /** What it is to the verdict. Undefined if it moves nothing. */
  readonly effect: ScriptedEvent['action'] | undefined;
  /** Whether it can bring an entity into the scene. */
  readonly places?: boolean;
  /**
   * Does what is done at once, and returns the rest. Throws an `InputError` if, as things stand, it cannot
   * be carried out.
   */
  start(entity: Entity, world: World): Task | undefined;
}

/** An action bound to its actors. */
export interface Action {
  readonly element: XmlElement;
  readonly effect: PrivateAction['effect'];
  /** Those that it moves; no other entity gets a task from it. */
  readonly moves: readonly Role[];
  /** Whether a story meant it for the ego too. */
  readonly involvesEgo?: boolean;
  start(world: World, owner?: number): void;
}
