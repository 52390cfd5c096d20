"""The state machine. It does no I/O and reads no clock: each call is told the time.

standby ─request→ engaged ─→ safe-stop
                     └───────────┴─→ overridden        any ─→ fault ─→ overridden

No edge leads back, so nothing can re-engage. docs/gateway.md gives the hazard that each rule answers.
"""

from __future__ import annotations

import math

from .controlled_stop import ControlledStop
from .limits import Command, Limits, Output, Rules
from .plausibility import is_backwards
from .states import Cause, Change, Observation, Problem, State
from .stop_path import stopping_distance

COMMAND_TIMEOUT = 0.1  # s
PATH_TIMEOUT = 0.3  # s; a path has the length to spare
SHIFT_TIMEOUT = 3.0  # s for a commanded gear to engage
STOP_TIMEOUT = 20.0  # s that a stop may keep the gateway from closing


class Supervisor:
    def __init__(self, limits: Limits, rules: Rules, commands_gear: bool) -> None:
        self._limits = limits
        self._rules = rules
        self._commands_gear = commands_gear
        self.state = State.STANDBY
        self.changes: list[Change] = []
        self.confirmed_at: float | None = None
        self.limited = dict.fromkeys(Command._fields, 0)
        self.paths_refused = 0
        self.path_refusal: str | None = None
        self._stop: ControlledStop | None = None
        self._wanted = self._output = Command(0, 0, 0)
        self._start = 0.0, 0.0
        self._is_shifting = False
        self._engaged_at = self._commanded_at = 0.0
        self._path_at = self._stopping_since = math.inf

    @property
    def in_control(self) -> bool:
        """The enable bit. It outlasts `engaged` for as long as braking may help."""
        return self._stop is not None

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
        if is_backwards(seen.ego):
            return "The car is going backwards."
        if seen.in_drive is False and not (self._commands_gear and seen.standing):
            return "The car is not in a forward gear."
        cap = self._speed_cap(seen)
        return cap and cap.reason

    def engage(self, command: Command, stop: ControlledStop, seen: Observation, now: float) -> None:
        if self.obstacle(seen):
            return
        self._stop, self._output, self._start = stop, seen.actual, (seen.ego.x, seen.ego.y)
        self._wanted, self._commanded_at, self._engaged_at = command, now, now
        self._is_shifting = seen.in_drive is False
        self._enter(State.ENGAGED, Problem(Cause.REQUEST, "The bridge asked to engage."), now)

    def command(self, command: Command, now: float) -> None:
        self._stop_if(self._lateness(now), now)  # A late command must not hide the gap before it.
        self._wanted, self._commanded_at = command, now

    def offer_path(self, points: list[tuple[float, ...]], seen: Observation, now: float) -> None:
        if self.state is not State.ENGAGED or self._stop is None:
            return
        refusal = self._stop.offer(points, seen)
        self._path_at = min(self._path_at, now) if refusal else now
        if refusal:
            self.paths_refused += 1
            self.path_refusal = refusal

    def stop(self, problem: Problem, now: float) -> None:
        if self.state is State.ENGAGED:
            self._enter(State.SAFE_STOP, problem, now)

    def fail(self, problem: Problem, now: float) -> None:
        if self.state is not State.FAULT:
            self._enter(State.FAULT, problem, now)

    def watch(self, seen: Observation, now: float) -> None:
        """The driver outranks the unit, and the unit the gateway's own checks."""
        # A unit's modules report in turn, so the news that one dropped out may come before its cause.
        is_explaining = self.state is State.FAULT and self.changes[-1].cause is Cause.UNIT_DISABLED
        if not (self.in_control or is_explaining):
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
        elif is_explaining:
            return
        elif seen.enabled is False and (self.confirmed_at is not None or overdue):
            what = "did not engage" if self.confirmed_at is None else "dropped out"
            self._let_go(State.FAULT, Problem(Cause.UNIT_DISABLED, f"The drive-by-wire unit {what}."), now)
        elif self.state is State.ENGAGED:
            self._is_shifting &= not seen.in_drive
            self._stop_if(seen.problem or seen.doubt or self._trespass(seen, now) or self._lateness(now), now)
        elif seen.doubt and self.changes[-1].cause is not seen.doubt.cause:
            self.fail(seen.doubt, now)  # The stop goes on, and the record says why it was not seen to end.

    def tick(self, seen: Observation, now: float, is_heard: bool) -> Output:
        """What to send for the next period."""
        self.watch(seen, now)
        stop, last = self._stop, self._output
        if stop is None:
            self._output = Command(0, 0, seen.actual.steering)
        elif self.state is State.ENGAGED:
            wanted = Command(0, self._rules.stop_brake, last.steering) if self._is_shifting else self._wanted
            self._output = self._limits.step(last, wanted, abs(seen.ego.speed))
            stop.prepare(self._output, seen)
            for name, sent, asked in zip(Command._fields, self._output, self._wanted):
                self.limited[name] += sent != asked
        else:
            speed = abs(seen.ego.speed) if seen.speed_is_believed else stop.fastest
            self._output = self._limits.step(last, stop.command(last, seen, is_heard), speed)
        return Output(self._output, self.in_control, False, stop.speed if stop else 0)

    def is_settled(self, seen: Observation, now: float) -> bool:
        """Whether to go on sending would do no more good."""
        if self._stop is None:
            return True
        is_overdue = now - self._stopping_since > STOP_TIMEOUT
        # A sensor that lies may have done so from the start, and then nothing bounds the speed.
        has_ended = self._stop.may_release(seen) or (self._stop.is_over_unseen(seen) and not seen.doubt)
        return self.state is not State.ENGAGED and (has_ended or is_overdue)

    def close(self, seen: Observation, now: float) -> None:
        """Once settled. A car that stands is handed back; any other keeps its brake to the last frame."""
        if self._stop is None:
            return
        if self._stop.may_release(seen):
            self._stop = None
        elif not (seen.standing or self._stop.is_over_unseen(seen)):
            self.fail(Problem(Cause.STOP_TIMEOUT, f"The car did not stand after {STOP_TIMEOUT:g} s."), now)

    def _trespass(self, seen: Observation, now: float) -> Problem | None:
        if seen.in_drive is False and not (self._is_shifting and now - self._engaged_at <= SHIFT_TIMEOUT):
            what = "did not go into" if self._is_shifting else "left"
            return Problem(Cause.WRONG_GEAR, f"The car {what} its forward gear.")
        ego, cap = seen.ego, self._limits.distance
        away = math.dist((ego.x, ego.y), self._start)
        if away + stopping_distance(ego.speed, self._rules.stop_deceleration) > cap:
            reason = (
                f"The car is {away:.0f} m from its start, and must stand within limits.distance, {cap:g} m."
            )
            return Problem(Cause.DISTANCE_CAP, reason)
        return self._speed_cap(seen)

    def _speed_cap(self, seen: Observation) -> Problem | None:
        speed, cap = abs(seen.ego.speed), self._limits.speed
        if speed <= cap:
            return None
        return Problem(Cause.SPEED_CAP, f"The car does {speed:.1f} m/s, and limits.speed is {cap:g}.")

    def _lateness(self, now: float) -> Problem | None:
        if now - self._commanded_at > COMMAND_TIMEOUT:
            return Problem(Cause.COMMAND_TIMEOUT, f"No command came for {COMMAND_TIMEOUT * 1000:g} ms.")
        if now - self._path_at > PATH_TIMEOUT:
            reason = f"No usable stopping path came for {PATH_TIMEOUT * 1000:g} ms. {self.path_refusal or ''}"
            return Problem(Cause.STOP_PATH, reason.strip())
        return None

    def _stop_if(self, problem: Problem | None, now: float) -> None:
        if problem:
            self.stop(problem, now)

    def _let_go(self, state: State, problem: Problem, now: float) -> None:
        self._stop = None
        self._enter(state, problem, now)

    def _enter(self, state: State, problem: Problem, now: float) -> None:
        if self.state is State.ENGAGED:
            self._stopping_since = now
        self.changes.append(Change(now, self.state, state, problem.cause, problem.reason))
        self.state = state
