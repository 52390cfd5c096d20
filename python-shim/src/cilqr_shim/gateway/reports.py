"""What the car's frames say about it, put together."""

from __future__ import annotations

import can

from .decoder import Decoder
from .limits import Command, clamp
from .mapping.vehicle_mapping import VehicleMapping
from .pose import Ego, integrate, wrap
from .supervisor import Observation

STANDSTILL = 0.05  # m/s


class Reports:
    def __init__(self, mapping: VehicleMapping) -> None:
        self._mapping = mapping
        self._timeout = mapping.timeout_of("speed")
        self._decoder = Decoder(mapping)
        self._taken: dict[str, float] = {}
        self._integrated = Ego(0, 0, 0, 0, 0, 0)
        self.values: dict[str, float] = {}
        self.stamp: float | None = None  # when the newest speed arrived

    def receive(self, frame: can.Message, now: float) -> None:
        values = self._decoder.receive(frame, now)
        self.values.update(values)
        # Frames reach us in bursts, so intervals come from the adapter's clock. Its epoch is unknown.
        taken = frame.timestamp or now
        if "speed" in values:
            self.stamp = now
            if not self._mapping.reports_pose:
                dt = clamp(taken - self._taken.get("speed", taken), 0, self._timeout)
                self._integrated = integrate(self._integrated, *self._motion(), dt)
        self._taken.update(dict.fromkeys(values, taken))

    def ego(self) -> Ego | None:
        """At `stamp`. The parts of a pose come in frames of their own, so each is carried to that time."""
        if len(self.values) < len(self._mapping.quantities):
            return None
        speed, yaw_rate, slip_angle = self._motion()
        if not self._mapping.reports_pose:
            return self._integrated._replace(yaw_rate=yaw_rate)
        heading = wrap(self._carried("heading", yaw_rate))
        ego = Ego(0, 0, heading, speed, yaw_rate, slip_angle)
        vx, vy = ego.velocity
        return ego._replace(x=self._carried("x", vx), y=self._carried("y", vy))

    def observe(self, now: float) -> Observation:
        values = self.values
        speed = abs(values.get("speed", 0))
        speed_is_fresh = self.stamp is not None and now - self.stamp <= self._timeout
        throttle, brake = (clamp(values.get(pedal, 0), 0, 1) for pedal in ("throttle", "brake"))
        return Observation(
            problem=self._decoder.problem(now),
            speed=speed,
            speed_is_fresh=speed_is_fresh,
            standing=speed_is_fresh and speed < STANDSTILL,
            actual=Command(throttle, brake, values.get("steering", 0)),
            enabled=self._decoder.enabled,
            override=self._decoder.override,
            fault=self._decoder.fault,
        )

    def counters(self) -> dict[str, int]:
        return self._decoder.counters()

    def _motion(self) -> tuple[float, float, float]:
        return self.values["speed"], self.values.get("yawRate", 0), self.values.get("slipAngle", 0)

    def _carried(self, name: str, rate: float) -> float:
        dt = clamp(self._taken["speed"] - self._taken[name], -self._timeout, self._timeout)
        return self.values[name] + rate * dt
