"""What the gateway lets through, whatever the planner asks for."""

from __future__ import annotations

import math
from bisect import bisect_right
from dataclasses import dataclass
from typing import NamedTuple

PERIOD = 0.01  # s between two sends


class Command(NamedTuple):
    throttle: float  # 0 to 1
    brake: float  # 0 to 1
    steering: float  # rad at the road wheels, left positive


class Output(NamedTuple):
    """What the command messages are to say."""

    command: Command
    enabled: bool
    clear: bool  # asks the unit to forget an override or a fault
    speed: float  # m/s that the supervisor vouches for


@dataclass(frozen=True)
class Limits:
    speed: float = 50.0  # m/s
    distance: float = math.inf  # m from where the gateway engaged, in a straight line
    throttle: float = 1.0
    throttle_rate: float = 6.0  # per s
    brake: float = 1.0
    brake_rate: float = 8.0  # per s
    speeds: tuple[float, ...] = (5, 10, 15, 20, 30, 40)  # m/s
    # From 10 m/s, a saloon's steady turn at about 1 g, and 0.05 rad more to turn in.
    steering: tuple[float, ...] = (0.6, 0.36, 0.2, 0.14, 0.1, 0.08)  # rad
    steering_rate: tuple[float, ...] = (0.9, 0.9, 0.8, 0.7, 0.5, 0.4)  # rad/s

    def step(self, last: Command, wanted: Command, speed: float) -> Command:
        """One period's move towards `wanted`. From outside a limit it returns at the allowed rate."""
        angle = self._at(speed, self.steering)
        steering = clamp(wanted.steering, -angle, angle)
        brake = _approach(last.brake, clamp(wanted.brake, 0, self.brake), self.brake_rate)
        # Lifting is always safe, so only the throttle's rise is limited.
        most = 0.0 if brake > 0 else min(self.throttle, last.throttle + self.throttle_rate * PERIOD)
        return Command(
            clamp(wanted.throttle, 0, most),
            brake,
            _approach(last.steering, steering, self._at(speed, self.steering_rate)),
        )

    def _at(self, speed: float, values: tuple[float, ...]) -> float:
        above = bisect_right(self.speeds, speed)
        if above in (0, len(values)):
            return values[max(above - 1, 0)]
        share = (speed - self.speeds[above - 1]) / (self.speeds[above] - self.speeds[above - 1])
        return values[above - 1] + share * (values[above] - values[above - 1])


@dataclass(frozen=True)
class Rules:
    """When the gateway engages, and when and how it stops."""

    engage_distance: float = 0.6  # m; this and the next two are Autoware's figures for engaging on the move
    engage_heading: float = 0.052  # rad
    engage_speed: float = 2.78  # m/s
    feedback_timeout: float = 0.1  # s
    enable_timeout: float = 0.5  # s for the unit to report that it is enabled
    stop_brake: float = 0.35
    stop_deceleration: float = 2.5  # m/s² that this brake gives at least
    plausible_throttle: float = 0.2  # that must move the car from a stand


def clamp(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


def _approach(value: float, target: float, rate: float) -> float:
    return clamp(target, value - rate * PERIOD, value + rate * PERIOD)
