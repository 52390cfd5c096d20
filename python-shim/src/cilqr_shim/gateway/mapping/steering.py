"""The mapping's `steering`: from the signals to the road wheels, and from those to the car's path."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ..single_track import SingleTrack
from .entry import Entry


@dataclass(frozen=True)
class Steering:
    ratio: float  # of the steering signals to the road wheels' angle
    full_steer: float  # rad at the road wheels for a steer of 1
    wheelbase: float | None
    understeer: float

    def curvature(self, angle: float, speed: float) -> float:
        assert self.wheelbase is not None
        return SingleTrack(self.wheelbase, self.understeer).curvature(angle, speed)


def read_steering(section: Entry) -> Steering:
    fields = section.fields(["ratio", "fullSteer"], ["wheelbase", "understeer"])
    return Steering(
        fields["ratio"].number(0.1, 100),
        fields["fullSteer"].number(0.01, math.pi / 2),
        fields["wheelbase"].number(0.2, 15) if "wheelbase" in fields else None,
        fields["understeer"].number(0, 0.05) if "understeer" in fields else SingleTrack().understeer,
    )
