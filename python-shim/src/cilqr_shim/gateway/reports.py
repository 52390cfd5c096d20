"""The newest of each reported quantity, put together as the car's motion."""

from __future__ import annotations

from typing import Mapping

from .limits import clamp
from .mapping.vehicle_mapping import VehicleMapping
from .pose import Ego, integrate, wrap
from .single_track import SingleTrack


class Reports:
    def __init__(self, mapping: VehicleMapping) -> None:
        self._mapping = mapping
        self._taken: dict[str, float] = {}
        self._integrated = Ego(0, 0, 0, 0, 0, 0)
        self.values: dict[str, float] = {}
        self.arrived: dict[str, float] = {}

    @property
    def stamp(self) -> float | None:
        """When the newest speed arrived."""
        return self.arrived.get("speed")

    def take(self, values: Mapping[str, float], taken: float, now: float) -> None:
        """Frames reach us in bursts, so intervals come from `taken`, on the adapter's clock."""
        self.values.update(values)
        if "speed" in values and not self._mapping.reports_pose:
            dt = clamp(taken - self._taken.get("speed", taken), 0, self._mapping.timeout_of("speed"))
            self._integrated = integrate(self._integrated, *self._motion(), dt)
        self._taken.update(dict.fromkeys(values, taken))
        self.arrived.update(dict.fromkeys(values, now))

    def ego(self, as_of: str = "speed") -> Ego | None:
        """The parts of a pose come in frames of their own, so each is carried to the time of one quantity."""
        if len(self.values) < len(self._mapping.quantities):
            return None
        speed, yaw_rate, slip_angle = self._motion()
        if not self._mapping.reports_pose:
            return self._integrated._replace(yaw_rate=yaw_rate)
        ego = Ego(0, 0, wrap(self._carried("heading", yaw_rate, as_of)), speed, yaw_rate, slip_angle)
        vx, vy = ego.velocity
        return ego._replace(x=self._carried("x", vx, as_of), y=self._carried("y", vy, as_of))

    def _motion(self) -> tuple[float, float, float]:
        values, mapping = self.values, self._mapping
        speed, yaw_rate = values["speed"], values.get("yawRate")
        if yaw_rate is None and mapping.wheelbase:
            car = SingleTrack(mapping.wheelbase, mapping.understeer)
            yaw_rate = speed * car.curvature(values.get("steering", 0), speed)
        return speed, yaw_rate or 0, values.get("slipAngle", 0)

    def _carried(self, name: str, rate: float, as_of: str) -> float:
        longest = self._mapping.timeout_of(name)
        return self.values[name] + rate * clamp(self._taken[as_of] - self._taken[name], -longest, longest)
