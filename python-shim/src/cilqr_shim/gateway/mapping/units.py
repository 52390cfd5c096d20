"""Units as DBCs spell them."""

from __future__ import annotations

import math
import re
from typing import Mapping, NamedTuple


class Dimension(NamedTuple):
    name: str
    units: Mapping[str, float]  # the factor of each to SI


DEGREE = math.pi / 180
PEDAL = Dimension("a share", {"fraction": 1.0, "%": 0.01})
LENGTH = Dimension("a length", {"m": 1.0, "cm": 0.01, "mm": 0.001})
SPEED = Dimension("a speed", {"m/s": 1.0, "km/h": 1 / 3.6, "mph": 0.44704})
ACCELERATION = Dimension("an acceleration", {"m/s2": 1.0, "g": 9.80665})
ANGLE = Dimension("an angle", {"rad": 1.0, "deg": DEGREE})
TURN_RATE = Dimension("a rate of turn", {"rad/s": 1.0, "deg/s": DEGREE})
CURVATURE = Dimension("a curvature", {"1/m": 1.0, "1/km": 0.001})
TORQUE = "a torque"

DIMENSION_OF = {
    unit: dimension.name
    for dimension in (PEDAL, LENGTH, SPEED, ACCELERATION, ANGLE, TURN_RATE, CURVATURE)
    for unit in dimension.units
}
# Nothing is sent or heard in these. They are listed so that a mapping cannot pass one off as another unit.
FOREIGN = {
    TORQUE: r"[mckd]?n-?m|newton-?met(er|re)s?|lbf?-?(ft|in)|(ft|in)-?lbf?s?|kgf-?m",
    "a force": r"k?n|newtons?|lbf|kgf",
    "a pressure": r"m?bar|[hkm]?pa|psi",
    "an electrical quantity": r"m?[av]|k?w|volts?|amps?",
    "a time": r"[mu]?s|min|h",
    "a rate of rotation": r"rpm|1/min|hz",
    "a temperature": r"(deg)?[cf]|k",
    "a jerk": r"m/s3",
    "an angular acceleration": r"(rad|deg)/s2",
    "a length in another unit": r"km|ft|in|mi",
    "a speed in another unit": r"(cm|mm|ft)/s",
    "an angle in another unit": r"mrad|rev",
}
SPELLINGS = [
    (r"[\s\[\]()^*·.⋅_]", ""),
    (r"°|º|degrees?", "deg"),
    (r"radians?", "rad"),
    (r"sec(ond)?s?", "s"),
    (r"²|(?<=/s)/?s", "2"),
    (r"³", "3"),
    (r"^(kph|kmh|kmph|km/hr)$", "km/h"),
    (r"^mps$", "m/s"),
    (r"^(%.*|percent)$", "%"),
    (r"^ratio$", "fraction"),
    (r"^(m-1|rad/m)$", "1/m"),
]


def canonical(unit: str) -> str:
    unit = unit.lower()
    for pattern, spelling in SPELLINGS:
        unit = re.sub(pattern, spelling, unit)
    return unit


def dimension_of(unit: str) -> str | None:
    """Of a canonical unit; None for one that says nothing, such as counts."""
    foreign = (name for name, pattern in FOREIGN.items() if re.fullmatch(pattern, unit))
    return DIMENSION_OF.get(unit) or next(foreign, None)
