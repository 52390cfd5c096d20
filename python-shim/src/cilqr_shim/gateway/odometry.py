"""Where the gateway takes the car to be, with whichever sensors it still believes."""

from __future__ import annotations

import math
from collections import deque
from typing import NamedTuple

from .limits import PERIOD, Command
from .pose import Ego, integrate, wrap
from .single_track import SingleTrack

MEMORY = 1.0  # s in which the reckoning takes up the reported pose
HINDSIGHT = 1.0  # s for which a sensor may have lied before it is found out
USUAL_BRAKING = 1.5  # times the least that a stop's pedal gives
TURN_LAG = 0.2  # s from a steering command to the yaw rate


class Believed(NamedTuple):
    """Each is None if it is stale or distrusted."""

    pose: Ego | None
    speed: float | None
    yaw_rate: float | None


class Step(NamedTuple):
    start: Ego
    believed: Believed
    sent: Command
    dt: float


class Odometry:
    def __init__(self, start: Ego, car: SingleTrack, least_deceleration: float) -> None:
        self._car = car
        self._deceleration = USUAL_BRAKING * least_deceleration
        self._had_pose = True
        self._past: deque[Step] = deque(maxlen=round(HINDSIGHT / PERIOD))
        self.ego = start
        self.reckoned = start  # from speed and yaw rate, drawn slowly to the reported pose

    def retrace(self, believed: Believed) -> None:
        """Takes the last steps again, without the sensors that `believed` lacks."""
        past = list(self._past)
        self._past.clear()
        if past:
            self.ego = self.reckoned = past[0].start
        for _, (pose, speed, yaw_rate), sent, dt in past:
            still = Believed(
                None if believed.pose is None else pose,
                None if believed.speed is None else speed,
                None if believed.yaw_rate is None else yaw_rate,
            )
            self.step(still, sent, dt)

    def step(self, believed: Believed, sent: Command, dt: float) -> None:
        """For want of a sensor, the car is taken to obey what was sent."""
        self._past.append(Step(self.ego, believed, sent, dt))
        last, (pose, speed, yaw_rate) = self.reckoned, believed
        if speed is None:
            speed = max(0, abs(last.speed) - (self._deceleration * dt if sent.brake else 0))
        if yaw_rate is None:
            steady = speed * self._car.curvature(sent.steering, speed)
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
