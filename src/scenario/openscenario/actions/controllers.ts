import { show } from '../../../input/errors.js';
import type { XmlElement } from '../../../input/xml.js';
import { BrokenController } from '../document/resolve.js';
import { descendants, flag, unsupported } from '../elements.js';
import type { Role } from '../motion/entity.js';
import type { Reading } from '../reading.js';

/** scenario_runner's controllers that only carry out the script. */
const SCRIPT_FOLLOWERS =
  /(^|[\\/])(npc_vehicle_control|simple_vehicle_control|vehicle_longitudinal_control|pedestrian_control)(\.py)?$/;

/** With these, simple_vehicle_control reacts to what is around it, or lags behind the script. */
const OWN_WILL = /^(consider_(obstacles|trafficlights)|max_(ac|de)celeration)$/;
const OFF = /^(false|f|no|n|off|0)$/i;

function followsScript(controller: XmlElement): boolean {
  const properties = descendants(controller, 'Property').map(({ attributes }) => attributes);
  return (
    properties.some(({ name, value }) => name === 'module' && SCRIPT_FOLLOWERS.test(value)) &&
    properties.every(({ name, value }) => !OWN_WILL.test(name) || OFF.test(value))
  );
}

/** The driver under test stands in for the ego's controllers. Nothing can stand in for those of the traffic. */
export function checkControllers(
  element: XmlElement,
  actors: readonly Role[],
  { entities, notes, ignoreControllers }: Reading,
): void {
  const traffic = actors.find((role) => role !== entities.ego);
  for (const controller of descendants(element, 'Controller')) {
    const name = show(controller.string('name'));
    if (!traffic)
      notes.add('The driver under test drives the ego from the start, in place of', controller, name);
    else if (followsScript(controller))
      notes.add('The traffic follows its script exactly, in place of', controller, name);
    else if (ignoreControllers)
      notes.add(
        'Traffic follows only its script, for these controllers are ignored, as asked',
        controller,
        `${name} on ${traffic.name}`,
      );
    else if (controller instanceof BrokenController) throw controller.cause;
    else
      throw unsupported(
        controller,
        `only the ego has a driver, so give --ignore-controllers to have ${traffic.name} follow its script without ${name}`,
      );
  }
  for (const { children } of descendants(element, 'OverrideControllerValueAction')) {
    const active = children.find((override) => flag(override, 'active'));
    if (active)
      throw unsupported(active, 'use a <SpeedAction> or a <LateralAction> in place of overriding a control');
  }
}
