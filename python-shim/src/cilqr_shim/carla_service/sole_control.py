"""Notices another client that drives the ego too, since its driving would be taken for the planner's."""

from __future__ import annotations

from collections import deque
from math import hypot

import carla

from ..link.messages import RequestError
from .handedness import Command, command_of

IN_FLIGHT = 12  # commands that may be under way; another client's ticks do not wait for them
ROUNDING = 1e-5  # of float32
JUMP = 1.0  # m beyond what the velocities explain
JUMP_SHARE = 0.5  # of the step, which a crash can change that much
RELEASED = Command(0.0, 0.0, 0.0)
CURE = "Turn its autopilot off, and stop any other client that drives it."


class SoleControl:
    """CARLA's snapshot holds the control that the vehicle last obeyed, whoever sent it."""

    def __init__(self, vehicle: carla.Vehicle) -> None:
        self._vehicle = vehicle
        self._is_sticky = vehicle.attributes.get("sticky_control", "true").lower() != "false"
        self._expected = deque([command_of(vehicle.get_control())], maxlen=IN_FLIGHT)
        self._last: tuple[float, dict[str, float]] | None = None

    def sent(self, command: Command) -> None:
        self._expected.append(command)

    def check(self, time: float, ego: dict[str, float]) -> None:
        self._check_control(time)
        last, self._last = self._last, (time, ego)
        if last:
            _check_motion(*last, time, ego)

    def _check_control(self, time: float) -> None:
        obeyed = command_of(self._vehicle.get_control())
        if obeyed == RELEASED and not self._is_sticky:
            return
        wanted = self._expected[-1]
        while self._expected and any(abs(a - b) > ROUNDING for a, b in zip(obeyed, self._expected[0])):
            self._expected.popleft()
        if not self._expected:
            raise RequestError(
                f"Another client controls the ego: at {time:.2f} s it obeyed {_words(obeyed)}, "
                f"and the bridge had sent {_words(wanted)}. {CURE}"
            )


def _check_motion(then: float, before: dict[str, float], now: float, after: dict[str, float]) -> None:
    dx, dy = ((before[key] + after[key]) / 2 * (now - then) for key in ("vx", "vy"))
    jump = hypot(after["x"] - before["x"] - dx, after["y"] - before["y"] - dy)
    if jump > JUMP + JUMP_SHARE * hypot(dx, dy):
        raise RequestError(f"Another client moved the ego by {jump:.1f} m at {now:.2f} s. {CURE}")


def _words(command: Command) -> str:
    return ", ".join(f"{name} {value:.3g}" for name, value in zip(Command._fields, command))
