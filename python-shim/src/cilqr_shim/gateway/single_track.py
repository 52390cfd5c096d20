"""The steady single-track model: tan δ = (L + K·v²)·κ."""

from __future__ import annotations

import math
from typing import NamedTuple


class SingleTrack(NamedTuple):
    wheelbase: float = 2.8  # m; a mid-sized car's, where nobody has said
    understeer: float = 0.002  # rad per m/s²; a saloon's

    def curvature(self, angle: float, speed: float) -> float:
        return math.tan(angle) / (self.wheelbase + self.understeer * speed**2)

    def angle(self, curvature: float, speed: float) -> float:
        return math.atan(curvature * (self.wheelbase + self.understeer * speed**2))
