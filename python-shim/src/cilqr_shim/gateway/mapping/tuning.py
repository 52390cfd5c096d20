"""The mapping's optional numbers."""

from __future__ import annotations

import math
from typing import Any, Mapping

from ..limits import Limits, Rules
from .entry import Entry

LONGEST_SILENCE = 1  # s

# key: (field, least, greatest)
SINGLE_LIMITS = {
    "speed": ("speed", 0.1, 150),
    "distance": ("distance", 1, 1e7),
    "throttle": ("throttle", 0, 1),
    "throttleRate": ("throttle_rate", 0.01, 100),
    "brake": ("brake", 0.01, 1),
    "brakeRate": ("brake_rate", 0.1, 100),
}
STEERING_LIMITS = {
    "speeds": ("speeds", 0, 150),
    "steering": ("steering", 0, math.pi / 2),
    "steeringRate": ("steering_rate", 0.001, 100),
}
RULES: dict[str, dict[str, tuple[str, float, float]]] = {
    "engage": {
        "distance": ("engage_distance", 0, 100),
        "heading": ("engage_heading", 0, math.pi),
        "speed": ("engage_speed", 0, 100),
    },
    "timeouts": {
        "feedback": ("feedback_timeout", 0.02, LONGEST_SILENCE),
        "enable": ("enable_timeout", 0.02, 5),
    },
    "stop": {"brake": ("stop_brake", 0.01, 1), "deceleration": ("stop_deceleration", 0.1, 12)},
    "plausibility": {"throttle": ("plausible_throttle", 0.01, 1)},
}


def read_limits(entry: Entry | None) -> Limits:
    if entry is None:
        return Limits()
    fields = entry.fields(optional=[*SINGLE_LIMITS, *STEERING_LIMITS])
    values: dict[str, Any] = _numbers(fields, SINGLE_LIMITS)
    for key, (name, low, high) in STEERING_LIMITS.items():
        if key in fields:
            values[name] = tuple(item.number(low, high) for item in fields[key].items())
    limits = Limits(**values)
    if list(limits.speeds) != sorted(set(limits.speeds)):
        fields["speeds"].refuse("speeds must rise; put them in order")
    if not len(limits.speeds) == len(limits.steering) == len(limits.steering_rate):
        entry.refuse("speeds, steering and steeringRate differ in length; give all three, a value per speed")
    return limits


def read_rules(sections: Mapping[str, Entry], limits: Limits) -> Rules:
    values: dict[str, float] = {}
    for section, keys in RULES.items():
        if section in sections:
            values.update(_numbers(sections[section].fields(optional=keys), keys))
    rules = Rules(**values)
    if rules.stop_brake > limits.brake:
        sections["limits"].refuse(
            f"brake is below a stop's {rules.stop_brake:g}; raise it or lower stop.brake"
        )
    return rules


def _numbers(fields: Mapping[str, Entry], keys: Mapping[str, tuple[str, float, float]]) -> dict[str, float]:
    return {name: fields[key].number(low, high) for key, (name, low, high) in keys.items() if key in fields}
