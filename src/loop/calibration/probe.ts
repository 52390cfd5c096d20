import { TICK } from '../tick.js';
import type { TestDriver } from './test-driver.js';
import { CalibrationError } from './test-track.js';

const PROBE_SPEED = 4; // m/s
const MOVING_SPEED = 2; // m/s
const MOVE_OFF_TIME = 15; // s
/** Tried in turn, until one bends the path by `CLEAR_CURVATURE`, 1/m. */
const STEERS = [0.03, 0.1, 0.3];
const CLEAR_CURVATURE = 0.002;
/** Left, right, right, left: the car ends with the heading that it began with. */
const SIDES = [1, -1, -1, 1];
/** Each side is held for twice this, s, and measured in the second half. */
const HALF_PULSE = 0.5;

/** The path's curvature at this steer, as the heading and as the yaw rate tell it. An offset cancels. */
async function curvatureAt(driver: TestDriver, steer: number): Promise<{ turned: number; told: number }> {
  const { track } = driver;
  let turned = 0;
  let told = 0;
  let distance = 0;
  for (const side of SIDES) {
    const tick = (): Promise<void> => driver.press(driver.pedalTowards(PROBE_SPEED), side * steer);
    await driver.repeat(HALF_PULSE, tick);
    const before = track.ego.heading;
    await driver.repeat(HALF_PULSE, async () => {
      await tick();
      told += side * track.ego.yawRate * TICK;
      distance += track.speed * TICK;
    });
    turned += side * (track.ego.heading - before);
  }
  return { turned: turned / distance, told: told / distance };
}

/** Moves off, checks the signs at a jogging pace, and returns a rough curvature per unit of steer, 1/m. */
export async function probe(driver: TestDriver): Promise<number> {
  const moveOff = (): Promise<void> => driver.press(driver.pedalTowards(PROBE_SPEED));
  if (!(await driver.repeat(MOVE_OFF_TIME, moveOff, () => driver.track.speed > MOVING_SPEED))) {
    throw new CalibrationError(
      `The car did not move off in ${MOVE_OFF_TIME} s of throttle. Check its gear and handbrake, or raise --max-pedal.`,
    );
  }
  for (const steer of STEERS) {
    const { turned, told } = await curvatureAt(driver, steer);
    if (!(Math.abs(turned) > CLEAR_CURVATURE)) continue;
    if (turned * told <= 0) {
      throw new CalibrationError(
        "The car's yaw rate disagrees with its heading. Both must be positive to the left; mend the sign in the link to the car.",
      );
    }
    if (turned < 0) {
      throw new CalibrationError(
        'The steering sign is reversed: steer to the left turned the car right. Mend the sign in the link to the car; a profile cannot.',
      );
    }
    return turned / steer;
  }
  throw new CalibrationError(
    `The car did not turn at a steer of ${STEERS.at(-1)}. Check that steering commands reach it.`,
  );
}
