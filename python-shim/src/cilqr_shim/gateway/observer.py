"""From frames to what the supervisor may believe of the car."""

from __future__ import annotations

import math

import can

from .decoder import Decoder
from .limits import Command, clamp
from .mapping.vehicle_mapping import VehicleMapping
from .odometry import Believed, Odometry
from .plausibility import POSE, Plausibility
from .pose import Ego, advance
from .reports import Reports
from .single_track import SingleTrack
from .states import Cause, Observation, Problem

STANDSTILL = 0.2  # m/s, clear of a sensor's noise
STAND_TIME = 0.5  # s


class Observer:
    def __init__(self, mapping: VehicleMapping) -> None:
        self._mapping = mapping
        self._decoder = Decoder(mapping)
        self._plausibility = Plausibility(mapping.limits, mapping.rules, mapping.period_of)
        self._yaw_sensor = "yawRate" if "yawRate" in mapping.quantities else "steering"
        self._car = SingleTrack()
        self._odometry: Odometry | None = None
        self._stepped_at = 0.0
        self._has_gap = False
        self._retraced_for = 0  # distrusted sensors
        self._slow_since = math.inf
        self.reports = Reports(mapping)

    def receive(self, frame: can.Message, now: float) -> None:
        taken = frame.timestamp or now
        is_standby = self._odometry is None
        values = self._plausibility.admit(self._decoder.receive(frame, now), taken, forgive=is_standby)
        if "speed" in values:
            began = self._slow_since if self._is_fresh("speed", now) else math.inf
            self._slow_since = min(began, now) if abs(values["speed"]) < STANDSTILL else math.inf
        self.reports.take(values, taken, now)

    def begin(self, ego: Ego, car: SingleTrack, now: float) -> None:
        """On engaging."""
        self._car, self._stepped_at = car, now
        self._odometry = Odometry(ego, car, self._mapping.rules.stop_deceleration)

    def step(self, sent: Command, now: float) -> None:
        """Once a period while the gateway is in control."""
        reported, odometry = self.reports.ego(), self._odometry
        assert reported and odometry
        if not self._decoder.problem(now):
            self._plausibility.check(reported, self.reports.values["steering"], sent, self._car, now)
        believed = self._believed(reported, now)
        if len(self._plausibility.distrusted) > self._retraced_for:
            self._retraced_for = len(self._plausibility.distrusted)
            odometry.retrace(believed)
        odometry.step(believed, sent, now - self._stepped_at)
        self._stepped_at = now
        if self._mapping.reports_pose and None not in believed:
            self._plausibility.check_pose(odometry.ego, odometry.reckoned)

    def observe(self, now: float) -> Observation:
        values, decoder, doubt = self.reports.values, self._decoder, self._plausibility.reason
        throttle, brake = (clamp(values.get(pedal, 0), 0, 1) for pedal in ("throttle", "brake"))
        speed_is_believed = self._believes("speed", now)
        return Observation(
            problem=decoder.problem(now),
            doubt=Problem(Cause.IMPLAUSIBLE_FEEDBACK, doubt) if doubt else None,
            ego=(self._odometry.ego if self._odometry else self.reports.ego()) or Ego(0, 0, 0, 0, 0, 0),
            speed_is_believed=speed_is_believed,
            moving=self._is_fresh("speed", now) and self._slow_since == math.inf,
            standing=speed_is_believed and now - self._slow_since >= STAND_TIME,
            actual=Command(throttle, brake, values.get("steering", 0)),
            enabled=decoder.enabled,
            override=decoder.override,
            fault=decoder.fault,
            in_drive=decoder.in_drive,
        )

    def counters(self) -> dict[str, int]:
        return {**self._decoder.counters(), "implausible": self._plausibility.dropped}

    def _believed(self, reported: Ego, now: float) -> Believed:
        speed = reported.speed if self._believes("speed", now) else None
        yaw_rate = reported.yaw_rate if self._believes(self._yaw_sensor, now) else None
        if self._mapping.reports_pose:
            pose, as_of = all(self._believes(name, now) for name in POSE) and self.reports.ego("x"), "x"
        else:
            # An integrated pose never makes up for what it has missed.
            self._has_gap |= speed is None or yaw_rate is None
            pose, as_of = not self._has_gap and reported, "speed"
        return Believed(advance(pose, now - self.reports.arrived[as_of]) if pose else None, speed, yaw_rate)

    def _believes(self, name: str, now: float) -> bool:
        return self._is_fresh(name, now) and name not in self._plausibility.distrusted

    def _is_fresh(self, name: str, now: float) -> bool:
        return now - self.reports.arrived.get(name, -math.inf) <= self._mapping.timeout_of(name)
