"""Where the gateway takes the car to be, with whichever sensors it still believes."""

from __future__ import annotations

import math
from typing import NamedTuple

from .pose import Ego, integrate, wrap
from .single_track import SingleTrack

MEMORY = 1.0  # s in which the reckoning takes up the reported pose, and so how late a lie may be noticed
TURN_LAG = 0.2  # s from a steering command to the yaw rate


class Believed(NamedTuple):
    """Each is None if it is stale or distrusted."""

    pose: Ego | None
    speed: float | None
    yaw_rate: float | None


class Odometry:
    def __init__(self, start: Ego, car: SingleTrack, deceleration: float) -> None:
        self._car = car
        self._deceleration = deceleration
        self._had_pose = True
        self.ego = start
        self.reckoned = start  # from speed and yaw rate, drawn slowly to the reported pose

    def step(self, believed: Believed, steering: float, dt: float) -> None:
        """A sensor is missed only in a stop, so without one the car is taken to brake and to obey `steering`."""
        last, (pose, speed, yaw_rate) = self.reckoned, believed
        if speed is None:
            speed = max(0, abs(last.speed) - self._deceleration * dt)
        if yaw_rate is None:
            steady = speed * self._car.curvature(steering, speed)
            yaw_rate = steady + (last.yaw_rate - steady) * math.exp(-dt / TURN_LAG)
        slip_angle = pose.slip_angle if pose else last.slip_angle * math.exp(-dt / TURN_LAG)
        self.ego = self.reckoned = ego = integrate(last, speed, yaw_rate, slip_angle, dt)
        if pose:
            self.ego = pose._replace(speed=speed, yaw_rate=yaw_rate)
            share = 1 - math.exp(-dt / MEMORY) if self._had_pose else 1
            self.reckoned = ego._replace(
                x=ego.x + share * (pose.x - ego.x),
                y=ego.y + share * (pose.y - ego.y),
                heading=ego.heading + share * wrap(pose.heading - ego.heading),
            )
        self._had_pose = pose is not None
