"""The state machine. It does no I/O and reads no clock: each call is told the time.

standby ─request→ engaged ─→ safe-stop
                     └───────────┴─→ overridden        any ─→ fault

No edge leads back, so nothing can re-engage.
"""

from __future__ import annotations

from enum import Enum
from typing import NamedTuple

from .limits import PERIOD, Command, Limits, Rules

COMMAND_TIMEOUT = 0.1  # s
STOP_TIMEOUT = 20.0  # s that a stop may keep the gateway from closing
BLIND_MARGIN = 1.0  # s added to a stop whose end cannot be seen
STEERING_MEMORY = 2.0  # s; long enough to forget a swerve and keep the road's curve


class State(Enum):
    STANDBY = "standby"
    ENGAGED = "engaged"
    OVERRIDDEN = "overridden"
    SAFE_STOP = "safe-stop"
    FAULT = "fault"


class Cause(Enum):
    REQUEST = "request"
    STOP = "stop"
    LINK_CLOSED = "link-closed"
    COMMAND_TIMEOUT = "command-timeout"
    STALE_FEEDBACK = "stale-feedback"
    CORRUPT_FEEDBACK = "corrupt-feedback"
    OVERRIDE = "override"
    UNIT_FAULT = "unit-fault"
    UNIT_DISABLED = "unit-disabled"
    STOP_TIMEOUT = "stop-timeout"
    BUS_ERROR = "bus-error"
    INTERNAL_ERROR = "internal-error"


class Problem(NamedTuple):
    cause: Cause
    reason: str


class Change(NamedTuple):
    time: float
    before: State
    after: State
    cause: Cause
    reason: str


class Observation(NamedTuple):
    problem: Problem | None  # with the feedback itself
    speed: float  # the last known
    speed_is_fresh: bool
    standing: bool
    actual: Command
    enabled: bool | None  # None if the unit does not say
    override: bool
    fault: bool


class Supervisor:
    def __init__(self, limits: Limits, rules: Rules) -> None:
        self._limits = limits
        self._rules = rules
        self.state = State.STANDBY
        self.changes: list[Change] = []
        self.in_control = False  # the enable bit; it outlasts `engaged` for as long as braking may help
        self.confirmed_at: float | None = None
        self.limited = dict.fromkeys(Command._fields, 0)
        self._wanted = self._output = Command(0, 0, 0)
        self._engaged_at = self._commanded_at = 0.0
        self._mean_steering = 0.0

    @property
    def reason(self) -> str:
        return self.changes[-1].reason if self.changes else "No request to engage has been granted."

    def obstacle(self, seen: Observation) -> str | None:
        """Why the gateway cannot engage, if it cannot."""
        if self.state is not State.STANDBY:
            return f"The gateway is in {self.state.value}, and engages only from standby. {self.reason}"
        if seen.problem:
            return seen.problem.reason
        if seen.override:
            return "The driver is overriding."
        if seen.fault:
            return "The drive-by-wire unit reports a fault."
        if seen.enabled:
            return "The drive-by-wire unit is already enabled; another controller may be on the bus."
        return None

    def engage(self, command: Command, seen: Observation, now: float) -> None:
        if self.obstacle(seen):
            return
        self.in_control = True
        self._output, self._mean_steering = seen.actual, seen.actual.steering
        self._wanted, self._commanded_at, self._engaged_at = command, now, now
        self._enter(State.ENGAGED, Problem(Cause.REQUEST, "The bridge asked to engage."), now)

    def command(self, command: Command, now: float) -> None:
        self._check_command_age(now)  # A late command must not hide the gap before it.
        self._wanted, self._commanded_at = command, now

    def stop(self, problem: Problem, now: float) -> None:
        if self.state is State.ENGAGED:
            self._enter(State.SAFE_STOP, problem, now)

    def fail(self, problem: Problem, now: float) -> None:
        if self.state is not State.FAULT:
            self._enter(State.FAULT, problem, now)

    def watch(self, seen: Observation, now: float) -> None:
        """The driver outranks the unit, and the unit the gateway's own checks."""
        if not self.in_control:
            return
        if seen.enabled and self.confirmed_at is None:
            self.confirmed_at = now
        overdue = now - self._engaged_at > self._rules.enable_timeout and not seen.problem
        if seen.override:
            self._let_go(State.OVERRIDDEN, Problem(Cause.OVERRIDE, "The driver took over."), now)
        elif seen.fault:
            self._let_go(
                State.FAULT, Problem(Cause.UNIT_FAULT, "The drive-by-wire unit reports a fault."), now
            )
        elif seen.enabled is False and (self.confirmed_at is not None or overdue):
            what = "did not engage" if self.confirmed_at is None else "dropped out"
            self._let_go(State.FAULT, Problem(Cause.UNIT_DISABLED, f"The drive-by-wire unit {what}."), now)
        elif seen.problem:
            self.stop(seen.problem, now)
        else:
            self._check_command_age(now)

    def tick(self, seen: Observation, now: float) -> Command:
        """What to send for the next period."""
        self.watch(seen, now)
        if self.state is State.ENGAGED:
            self._output = self._limits.step(self._output, self._wanted, seen.speed)
            self._mean_steering += (self._output.steering - self._mean_steering) * PERIOD / STEERING_MEMORY
            for name, sent, wanted in zip(Command._fields, self._output, self._wanted):
                self.limited[name] += sent != wanted
        elif self.in_control:
            # Harder braking that was under way had a reason, so it is kept.
            stopping = Command(0, max(self._output.brake, self._rules.stop_brake), self._mean_steering)
            self._output = self._limits.step(self._output._replace(throttle=0), stopping, seen.speed)
        else:
            self._output = Command(0, 0, seen.actual.steering)
        return self._output

    def may_close(self, seen: Observation, now: float) -> bool:
        """Asked while closing. A car that stands is handed back; any other is left to the unit's time-out."""
        if self.state is State.ENGAGED:
            return False
        if seen.standing or not self.in_control:
            self.in_control = False
            return True
        braking_for = now - next(change.time for change in self.changes if change.before is State.ENGAGED)
        if (
            not seen.speed_is_fresh
            and braking_for > seen.speed / self._rules.stop_deceleration + BLIND_MARGIN
        ):
            return True
        if braking_for > STOP_TIMEOUT:
            self.fail(Problem(Cause.STOP_TIMEOUT, f"The car did not stand after {STOP_TIMEOUT:g} s."), now)
            return True
        return False

    def _check_command_age(self, now: float) -> None:
        if self.state is State.ENGAGED and now - self._commanded_at > COMMAND_TIMEOUT:
            self.stop(
                Problem(Cause.COMMAND_TIMEOUT, f"No command came for {COMMAND_TIMEOUT * 1000:g} ms."), now
            )

    def _let_go(self, state: State, problem: Problem, now: float) -> None:
        self.in_control = False
        if self.state is not State.FAULT:
            self._enter(state, problem, now)

    def _enter(self, state: State, problem: Problem, now: float) -> None:
        self.changes.append(Change(now, self.state, state, problem.cause, problem.reason))
        self.state = state
