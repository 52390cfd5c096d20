"""A mapping says how to read a flag. To send one, the rig needs a value for set and one for not set."""

from __future__ import annotations

from typing import Sequence

from ..gateway.mapping.signals import Flag

FIRST_CODES = 32
# What it costs that a value sets another flag on the same signal, as the states of one mode signal do.
SIDE_EFFECTS = {"override": 4, "fault": 4, "enabled": 1, "gear": 0, "valid": -2}


def value_for(flag: Flag, is_set: bool, flags: Sequence[tuple[str, Flag]]) -> float | None:
    """The plainest that leaves `flag` so, and disturbs the other `flags` least. None if there is none."""
    place = flag.place
    sharing = [(role, each) for role, each in flags if each.place == place]
    step = abs(place.signal.scale)
    wanted = [0.0, *map(place.scaled, range(FIRST_CODES))]
    for _, each in sharing:
        wanted += each.active
        for threshold in (each.above, each.below):
            wanted += [] if threshold is None else [threshold - step, threshold, threshold + step]
    values = [
        value
        for value in (place.scaled(place.raw(each)) for each in wanted)
        if place.holds(value) and value not in flag.reserved and flag.from_bus(value) == is_set
    ]

    def disturbance(value: float) -> int:
        return sum(SIDE_EFFECTS[role] for role, each in sharing if each is not flag and each.from_bus(value))

    return min(values, key=disturbance, default=None)
