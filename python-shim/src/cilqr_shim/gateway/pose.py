"""The car's motion in the plane."""

from __future__ import annotations

import math
from typing import NamedTuple


class Ego(NamedTuple):
    x: float
    y: float
    heading: float
    speed: float
    yaw_rate: float
    slip_angle: float

    @property
    def course(self) -> float:
        return self.heading + self.slip_angle

    @property
    def forward_speed(self) -> float:
        """A speed without a sign shows a reversing car by a slip angle of half a turn."""
        return self.speed * math.cos(self.slip_angle)

    @property
    def velocity(self) -> tuple[float, float]:
        return self.speed * math.cos(self.course), self.speed * math.sin(self.course)


def wrap(angle: float) -> float:
    return math.remainder(angle, math.tau)


def integrate(last: Ego, speed: float, yaw_rate: float, slip_angle: float, dt: float) -> Ego:
    """The midpoint rule between two reports."""
    turn = (last.yaw_rate + yaw_rate) / 2 * dt
    course = last.heading + (turn + last.slip_angle + slip_angle) / 2
    distance = (last.speed + speed) / 2 * dt
    x, y = last.x + distance * math.cos(course), last.y + distance * math.sin(course)
    return Ego(x, y, wrap(last.heading + turn), speed, yaw_rate, slip_angle)


def advance(ego: Ego, dt: float) -> Ego:
    return integrate(ego, ego.speed, ego.yaw_rate, ego.slip_angle, dt)
