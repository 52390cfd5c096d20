/** The car's body: plane motion of the centre of mass, and small motions of the sprung mass. */
export class Body {
  x = 0;
  y = 0;
  heading = 0;
  /** Velocity in the car's level axes, m/s. */
  forward = 0;
  leftward = 0;
  yawRate = 0;

  /** From the static height, m. */
  heave = 0;
  heaveRate = 0;
  /** Positive with the left side up, as in a left turn. */
  roll = 0;
  rollRate = 0;
  /** Positive with the nose down, as under braking. */
  pitch = 0;
  pitchRate = 0;

  /** Acceleration in the car's level axes over the last step, m/s². */
  accelerationX = 0;
  accelerationY = 0;
}
