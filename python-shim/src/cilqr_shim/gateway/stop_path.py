"""The path that the bridge leaves for a stop: checked as if it were wrong, and followed alone."""

from __future__ import annotations

import math
from bisect import bisect_right
from itertools import accumulate
from typing import NamedTuple, Sequence

from .limits import clamp
from .pose import Ego, advance, wrap

MOST_POINTS = 400
SPACING = 0.5, 5.0  # m
ROUNDING = 1e-6  # m
FARTHEST = 1.0  # m from the car
MOST_ASKEW = 0.25  # rad from the car's course
CREEPING = 0.5  # m/s; a slower car's course is mostly noise
MOST_SIDEWAYS = 8.0  # m/s²
SPARE_LENGTH = 5.0  # m
REACTION = 0.5  # s at full speed: the time-outs, and the brake's rise

LAG = 0.2  # s from a steering command to the car's turn
SETTLING_TIME = 0.7  # s; an error is closed as by a critically damped spring of this time constant
SETTLING_LENGTH = 3.0  # m, at low speed


class BadPathError(Exception):
    """Its text goes on from "The stopping path"."""


class Foot(NamedTuple):
    """The nearest point of a path."""

    station: float  # m along it
    offset: float  # m to its left
    distance: float  # m; more than the offset beyond an end


def stopping_distance(speed: float, deceleration: float) -> float:
    return REACTION * abs(speed) + speed**2 / (2 * deceleration)


class StopPath:
    def __init__(self, points: Sequence[Sequence[float]]) -> None:
        if not 3 <= len(points) <= MOST_POINTS:
            raise BadPathError(f"has {len(points)} points, and needs 3 to {MOST_POINTS}")
        self._points = points
        steps = [(b[0] - a[0], b[1] - a[1]) for a, b in zip(points, points[1:])]
        self._lengths = [math.hypot(*step) for step in steps]
        if min(self._lengths) < SPACING[0] - ROUNDING or max(self._lengths) > SPACING[1] + ROUNDING:
            raise BadPathError(f"must have its points {SPACING[0]:g} to {SPACING[1]:g} m apart")
        self._stations = [0.0, *accumulate(self._lengths)]
        self._headings = [math.atan2(dy, dx) for dx, dy in steps]
        inner = [
            2 * wrap(after - before) / (first + second)
            for before, after, first, second in zip(
                self._headings, self._headings[1:], self._lengths, self._lengths[1:]
            )
        ]
        self._curvatures = [inner[0], *inner, inner[-1]]  # at each point
        self._segment = 0

    def check(self, ego: Ego, deceleration: float, tightest: float) -> None:
        """Raises unless the car can stop on it. `tightest` is the curvature at full lock."""
        foot = self._foot(ego)
        if foot.distance > FARTHEST:
            raise BadPathError(f"passes {foot.distance:.1f} m from the car")
        askew = abs(wrap(ego.course - self._tangent(foot.station)[0]))
        if askew > MOST_ASKEW and ego.speed > CREEPING:
            raise BadPathError(f"points {askew:.2f} rad from the car's course")
        needed = stopping_distance(ego.speed, deceleration)
        ahead = self._stations[-1] - foot.station
        if ahead < needed + SPARE_LENGTH:
            raise BadPathError(f"has {ahead:.0f} m of the {needed + SPARE_LENGTH:.0f} m that a stop needs")
        for station, curvature in zip(self._stations, self._curvatures):
            left = needed - (station - foot.station)
            squared_speed = min(ego.speed**2, 2 * deceleration * left)
            if 0 <= left <= needed and abs(curvature) > min(tightest, MOST_SIDEWAYS / (squared_speed or 1)):
                raise BadPathError(f"turns too tightly, on a radius of {1 / abs(curvature):.1f} m")

    def curvature_for(self, ego: Ego) -> float:
        """The path's own, less a correction. Both are taken where the car will be when it answers."""
        coming = advance(ego, LAG)
        foot = self._foot(coming)
        heading, curvature = self._tangent(foot.station)
        reach = max(SETTLING_LENGTH, SETTLING_TIME * abs(ego.speed))
        return curvature - foot.offset / reach**2 - 2 * wrap(coming.course - heading) / reach

    def _foot(self, ego: Ego) -> Foot:
        """Searched onwards from the last, so that a path round a circle is not mistaken for its own end."""
        while True:
            index = self._segment
            (x, y), heading, length = self._points[index], self._headings[index], self._lengths[index]
            cos, sin = math.cos(heading), math.sin(heading)
            along = (ego.x - x) * cos + (ego.y - y) * sin
            if along <= length or index + 1 == len(self._lengths):
                offset = (ego.y - y) * cos - (ego.x - x) * sin
                beyond = along - clamp(along, 0, length)
                return Foot(self._stations[index] + along - beyond, offset, math.hypot(offset, beyond))
            self._segment += 1

    def _tangent(self, station: float) -> tuple[float, float]:
        """Heading and curvature. A chord has the heading of the curve at its middle."""
        index = min(bisect_right(self._stations, station), len(self._lengths)) - 1
        length, along = self._lengths[index], station - self._stations[index]
        first, second = self._curvatures[index : index + 2]
        curvature = first + (second - first) * along / length
        return self._headings[index] + curvature * (along - length / 2), curvature
