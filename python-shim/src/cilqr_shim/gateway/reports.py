"""What the car's frames say about it, put together."""

from __future__ import annotations

import can

from .limits import Command, clamp
from .mapping.vehicle_mapping import VehicleMapping
from .pose import Ego, integrate, wrap
from .report_stream import ReportStream
from .supervisor import Observation

STANDSTILL = 0.05  # m/s


class Reports:
    def __init__(self, mapping: VehicleMapping) -> None:
        self._mapping = mapping
        self._timeout = mapping.rules.feedback_timeout
        self._streams = {
            (message.frame_id, message.is_extended_frame): ReportStream(
                message,
                mapping.profiles[message.name],
                {name: report for name, report in mapping.reports.items() if report.place.message is message},
            )
            for message in dict.fromkeys(report.place.message for report in mapping.reports.values())
        }
        self._taken: dict[str, float] = {}
        self._integrated = Ego(0, 0, 0, 0, 0, 0)
        self.values: dict[str, float] = {}
        self.stamp: float | None = None  # when the newest speed arrived

    def receive(self, frame: can.Message, now: float) -> None:
        stream = self._streams.get((frame.arbitration_id, frame.is_extended_id))
        if stream is None or frame.is_remote_frame:
            return
        values = stream.read(bytes(frame.data), now)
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
        if len(self.values) < len(self._mapping.reports):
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
        problems = (stream.problem(now, self._timeout) for stream in self._streams.values())
        speed = abs(values.get("speed", 0))
        speed_is_fresh = self.stamp is not None and now - self.stamp <= self._timeout
        throttle, brake = (clamp(values.get(pedal, 0), 0, 1) for pedal in ("throttle", "brake"))
        return Observation(
            problem=next(filter(None, problems), None),
            speed=speed,
            speed_is_fresh=speed_is_fresh,
            standing=speed_is_fresh and speed < STANDSTILL,
            actual=Command(throttle, brake, values.get("steering", 0)),
            enabled=bool(values["enabled"]) if "enabled" in values else None,
            override=bool(values.get("override")),
            fault=bool(values.get("fault")),
        )

    def counters(self) -> dict[str, int]:
        streams = self._streams.values()
        return {
            "corrupt": sum(stream.corrupt for stream in streams),
            "repeated": sum(stream.repeated for stream in streams),
            "lost": sum(stream.lost for stream in streams),
        }

    def _motion(self) -> tuple[float, float, float]:
        return self.values["speed"], self.values.get("yawRate", 0), self.values.get("slipAngle", 0)

    def _carried(self, name: str, rate: float) -> float:
        dt = clamp(self._taken["speed"] - self._taken[name], -self._timeout, self._timeout)
        return self.values[name] + rate * dt
