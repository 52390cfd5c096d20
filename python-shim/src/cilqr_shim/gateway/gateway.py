"""The whole gateway but for its bus, threads and clock: frames and requests in, frames out."""

from __future__ import annotations

import math
from typing import NamedTuple

import can

from ..link.messages import RequestError
from .limits import Command, Output, Rules
from .mapping.vehicle_mapping import VehicleMapping
from .pose import Ego, wrap
from .reports import Reports
from .supervisor import Cause, Problem, State, Supervisor
from .timing import Histogram, Schedule
from .transmitter import Transmitter

SILENCE = 2.0  # s without any frame after which a bus in standby counts as gone


class Expected(NamedTuple):
    """Where the plan has the car."""

    speed: float
    position: tuple[float, float] | None = None
    heading: float | None = None


class Origin(NamedTuple):
    """When a command arrived, and when the feedback behind it did."""

    arrived: float
    based_on: float | None


class Gateway:
    def __init__(self, mapping: VehicleMapping, shadow: bool) -> None:
        self.mapping = mapping
        self.reports = Reports(mapping)
        self.supervisor = Supervisor(mapping.limits, mapping.rules)
        self.schedule = Schedule()
        self.feedback_to_bus = Histogram()
        self.command_to_bus = Histogram()
        self.last_sent: Command | None = None
        self.sent = self.received = 0
        self._transmitter = None if shadow else Transmitter(mapping)
        self._waiting: Origin | None = None
        self._leaving: Origin | None = None
        self._first_enabled: float | None = None
        self._heard_at = math.inf

    @property
    def command_to_report(self) -> float | None:
        confirmed = self.supervisor.confirmed_at
        return None if confirmed is None or self._first_enabled is None else confirmed - self._first_enabled

    def receive(self, frame: can.Message, now: float) -> None:
        if frame.is_error_frame:
            return  # An adapter that is alone on its bus reports one for each frame that it sends.
        self.received += 1
        self._heard_at = now
        self.reports.receive(frame, now)
        # At once, because an override may show in a single frame.
        self.supervisor.watch(self.reports.observe(now), now)

    def engage(self, expected: Expected, command: Command, now: float) -> None:
        if self._transmitter is None:
            raise RequestError("Cannot engage. The gateway is in shadow mode, which sends nothing.")
        seen, ego = self.reports.observe(now), self.reports.ego()
        obstacle = self.supervisor.obstacle(seen) or (ego and _departure(ego, expected, self.mapping.rules))
        if obstacle:
            raise RequestError(f"Cannot engage. {obstacle}")
        self.supervisor.engage(command, seen, now)

    def command(self, command: Command, based_on: float | None, now: float) -> None:
        self.supervisor.command(command, now)
        self._waiting = Origin(now, based_on)

    def tick(self, now: float) -> list[can.Message]:
        """The frames that are due. Call `delivered` once the bus has taken them."""
        self.schedule.served(now)
        supervisor = self.supervisor
        if supervisor.state is State.STANDBY and now - self._heard_at > SILENCE:
            reason = (
                f"The bus has been silent for {SILENCE:g} s. Check that the rig or car is on and connected."
            )
            supervisor.fail(Problem(Cause.BUS_ERROR, reason), now)
        if self._transmitter is None:
            return []
        seen = self.reports.observe(now)
        self.last_sent = supervisor.tick(seen, now)
        self._leaving = self._waiting if supervisor.state is State.ENGAGED else None
        self._waiting = None
        if supervisor.in_control and self._first_enabled is None:
            self._first_enabled = now
        return self._transmitter.take(Output(self.last_sent, supervisor.in_control, False, seen.speed), now)

    def delivered(self, frames: int, now: float) -> None:
        self.sent += frames
        if self._leaving:
            self.command_to_bus.add(now - self._leaving.arrived)
            if self._leaving.based_on is not None:
                self.feedback_to_bus.add(now - self._leaving.based_on)

    def may_close(self, now: float) -> bool:
        return self.supervisor.may_close(self.reports.observe(now), now)


def _departure(ego: Ego, expected: Expected, rules: Rules) -> str | None:
    distance = 0.0 if expected.position is None else math.dist((ego.x, ego.y), expected.position)
    turn = 0.0 if expected.heading is None else abs(wrap(ego.heading - expected.heading))
    for what, error, allowed, unit in (
        ("position", distance, rules.engage_distance, "m"),
        ("heading", turn, rules.engage_heading, "rad"),
        ("speed", abs(ego.speed - expected.speed), rules.engage_speed, "m/s"),
    ):
        if error > allowed:
            return (
                f"The car's {what} is {error:.3g} {unit} from the plan's, and {allowed:g} {unit} is allowed."
            )
    return None
