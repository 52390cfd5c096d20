"""The whole gateway but for its bus, threads and clock: frames and requests in, frames out."""

from __future__ import annotations

import math
from collections import Counter
from typing import NamedTuple

import can

from ..link.messages import RequestError
from .controlled_stop import ControlledStop
from .limits import PERIOD, Command, Output, Rules
from .mapping.vehicle_mapping import VehicleMapping
from .observer import Observer
from .pose import Ego, wrap
from .single_track import SingleTrack
from .states import Cause, Observation, Problem, State
from .supervisor import Supervisor
from .timing import Histogram, Schedule
from .transmitter import Transmitter

SILENCE = 2.0  # s without any frame after which a bus in standby counts as gone
FAILURE_RUN = 5  # reads, or sends of one message, in a row; one full queue or garbled line is not a lost bus
EDGE_FRAMES = 5  # for which a bit is held, so that the unit sees it despite a lost frame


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
        self.observer = Observer(mapping)
        self.supervisor = Supervisor(mapping.limits, mapping.rules, mapping.commands_gear)
        self.schedule = Schedule()
        self.feedback_to_bus = Histogram()
        self.command_to_bus = Histogram()
        self.edge = EDGE_FRAMES * max(PERIOD, mapping.slowest_period)  # s
        self.output: Output | None = None
        self.sent = self.received = self.bus_errors = 0
        self._transmitter = None if shadow else Transmitter(mapping)
        self._waiting: Origin | None = None
        self._leaving: Origin | None = None
        self._first_enabled: float | None = None
        self._clear_until: float | None = None
        self._heard_at = math.inf
        self._send_failures: Counter[int] = Counter()
        self._read_failures = 0

    @property
    def due(self) -> float:
        """When `tick` next has work."""
        return min(self.schedule.due, self._transmitter.due if self._transmitter else math.inf)

    @property
    def command_to_report(self) -> float | None:
        confirmed = self.supervisor.confirmed_at
        return None if confirmed is None or self._first_enabled is None else confirmed - self._first_enabled

    def receive(self, frame: can.Message, now: float) -> None:
        self._read_failures = 0
        if frame.is_error_frame:
            return  # An adapter that is alone on its bus reports one for each frame that it sends.
        self.received += 1
        self._heard_at = now
        self.observer.receive(frame, now)
        # At once, because an override may show in a single frame.
        self.supervisor.watch(self.observer.observe(now), now)

    def engage(self, expected: Expected, command: Command, car: SingleTrack, now: float) -> None:
        """`car` is the bridge's idea of it, which counts only if the mapping has none."""
        mapping, seen = self.mapping, self.observer.observe(now)
        if self._transmitter is None:
            raise RequestError("Cannot engage. The gateway is in shadow mode, which sends nothing.")
        obstacle = (
            self._clearing(seen, now)
            or self.supervisor.obstacle(seen)
            or _departure(seen.ego, expected, mapping.rules)
        )
        if obstacle:
            raise RequestError(f"Cannot engage. {obstacle}")
        if mapping.wheelbase:
            car = SingleTrack(mapping.wheelbase, mapping.understeer)
        self.observer.begin(seen.ego, car, now)
        self.supervisor.engage(
            command, ControlledStop(mapping.rules, car, mapping.full_steer, seen), seen, now
        )

    def command(self, command: Command, based_on: float | None, now: float) -> None:
        self.supervisor.command(command, now)
        self._waiting = Origin(now, based_on)

    def offer_path(self, points: list[tuple[float, ...]], now: float) -> None:
        self.supervisor.offer_path(points, self.observer.observe(now), now)

    def tick(self, now: float) -> list[can.Message]:
        """The frames that are due. Tell `delivered` or `send_failed` what became of each."""
        if self.schedule.is_due(now):
            self._step(now)
        if self._transmitter is None or self.output is None:
            return []
        frames = self._transmitter.take(self.output, now)
        if frames and self.output.enabled and self._first_enabled is None:
            self._first_enabled = now
        return frames

    def delivered(self, frame: can.Message, now: float) -> None:
        self.sent += 1
        if self._transmitter:
            self._transmitter.delivered(now)
        del self._send_failures[frame.arbitration_id]
        if self._leaving:
            self.command_to_bus.add(now - self._leaving.arrived)
            if self._leaving.based_on is not None:
                self.feedback_to_bus.add(now - self._leaving.based_on)
            self._leaving = None

    def send_failed(self, frame: can.Message, error: str, now: float) -> None:
        self._send_failures[frame.arbitration_id] += 1
        self._bus_failed(self._send_failures[frame.arbitration_id], error, now)

    def read_failed(self, error: str, now: float) -> None:
        self._read_failures += 1
        self._bus_failed(self._read_failures, error, now)

    def is_settled(self, now: float) -> bool:
        return self.supervisor.is_settled(self.observer.observe(now), now)

    def close(self, now: float) -> None:
        self.supervisor.close(self.observer.observe(now), now)

    def _step(self, now: float) -> None:
        self.schedule.served(now)
        supervisor = self.supervisor
        if supervisor.state is State.STANDBY and now - self._heard_at > SILENCE:
            reason = (
                f"The bus has been silent for {SILENCE:g} s. Check that the rig or car is on and connected."
            )
            supervisor.fail(Problem(Cause.BUS_ERROR, reason), now)
        if self._transmitter is None:
            return
        if supervisor.in_control and self.output and self.output.enabled:
            self.observer.step(self.output.command, now)
        output = supervisor.tick(self.observer.observe(now), now, is_heard=not self._send_failures)
        self.output = output._replace(clear=now < (self._clear_until or 0))
        self._leaving = (self._waiting or self._leaving) if supervisor.state is State.ENGAGED else None
        self._waiting = None

    def _clearing(self, seen: Observation, now: float) -> str | None:
        """A unit may remember an override from before this run. It is asked once to forget it."""
        is_latched = (seen.override or seen.fault) and self.supervisor.state is State.STANDBY
        if is_latched and self.mapping.commands_clear and self._clear_until is None:
            self._clear_until = now + self.edge
        is_clearing = self._clear_until is not None and now < self._clear_until + self.edge
        return "The unit is being asked to clear an earlier override or fault." if is_clearing else None

    def _bus_failed(self, run: int, error: str, now: float) -> None:
        self.bus_errors += 1
        if run >= FAILURE_RUN:
            reason = f"The CAN bus is gone ({error}). Check the rig, or the adapter and its cable."
            self.supervisor.fail(Problem(Cause.BUS_ERROR, reason), now)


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
