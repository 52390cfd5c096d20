"""Whether the car's reports can be true: against their own past, each other, and the commands.

The bounds are wide. They catch a sensor that is dead, stuck or inverted, not one that is a little off.
"""

from __future__ import annotations

import math
from collections import Counter, deque
from typing import Callable, Mapping, NamedTuple

from .limits import PERIOD, Command, Limits, Rules
from .pose import Ego, wrap
from .single_track import SingleTrack


class Step(NamedTuple):
    """The most that a quantity changes between two reports: `rate`·dt + `slack`, each growing with speed."""

    rate: float
    slack: float
    rate_by_speed: float = 0
    slack_by_speed: float = 0


STEPS = {
    "speed": Step(15, 0.5, slack_by_speed=0.05),  # Wheel speeds dip under ABS.
    "yawRate": Step(10, 0.1),
    "steering": Step(3, 0.05),
    "heading": Step(2, 0.05),
    "x": Step(2, 0.5, rate_by_speed=1),
    "y": Step(2, 0.5, rate_by_speed=1),
}
JUMP_RUN = 3  # reports in a row; fewer are a glitch, and are only dropped
POSE = ("x", "y", "heading")

BACKWARDS = 0.3  # m/s
PEDAL_PATIENCE = 2.0  # s in which a pedal must change the speed by RESPONSE
RESPONSE = 0.4  # m/s
THROTTLE_BY_SPEED = 0.02  # more pedal for each m/s, against drag
PEDAL_MEMORY = 0.5  # s over which throttle less brake is smoothed
PEDAL_SETTLING = 1.0  # s of one reading, after which that pedal is taken to hold the speed
PEDAL_CHANGE = 0.1

STEERING_PATIENCE = 0.5  # s of disagreement; also the longest that the wheel may lag its command
ROLLING = 1.0  # m/s; below it a rack may lack the force to turn
STEERING_SLACK = 0.02  # rad at the road wheels
STEERING_SHARE = 0.75, 1.25  # of the command; a kit that takes curvature finds its own angle
YAW_SLACK = 0.015  # rad/s
YAW_SHARE = 0.5, 1.6  # of the single-track model's
KINEMATIC_SHARE = 1.2  # of the yaw rate without tyre slip, which a simple rig has at any speed
ZERO_ERROR = 0.005  # rad at the road wheels, from a banked road or the sensor's zero
LEAST_GRIP = 1.0  # m/s², as on ice

POSITION_SLACK = 1.0  # m from where the speed puts the car
POSITION_SLACK_BY_SPEED = 0.1  # m more for each m/s
POSITION_SLACK_BY_TURN = 2.0  # m more for each rad/s, since an antenna off the rear axle swings out
HEADING_SLACK = 0.1  # rad


class Sample(NamedTuple):
    value: float
    time: float


class Plausibility:
    """What it has once distrusted stays so."""

    def __init__(self, limits: Limits, rules: Rules, period_of: Callable[[str], float | None]) -> None:
        self._limits = limits
        self._rules = rules
        self._period_of = period_of
        self._last: dict[str, Sample] = {}
        self._jumps: Counter[str] = Counter()
        self.dropped = 0
        self.distrusted: set[str] = set()
        self.reason: str | None = None
        self._since: dict[str, Sample] = {}  # when each disagreement began
        self._speed = math.nan
        self._pedal = self._holding_pedal = 0.0
        self._steered: deque[float] = deque(maxlen=round(STEERING_PATIENCE / PERIOD))

    def admit(self, values: Mapping[str, float], time: float, *, forgive: bool = False) -> dict[str, float]:
        """The values of one frame, without those that jump. `forgive` while someone else drives."""
        return {name: value for name, value in values.items() if self._follows(name, value, time, forgive)}

    def check(self, ego: Ego, steering: float, sent: Command, car: SingleTrack, now: float) -> None:
        """Once a period while the gateway drives. `steering` is the reported angle."""
        if is_backwards(ego):
            self._distrust(f"The car is going backwards, at {abs(ego.speed):.1f} m/s. Check its gear.")
        self._check_throttle(ego.speed, sent.throttle, now)
        self._check_brake(abs(ego.speed), sent.brake, now)
        self._check_frozen(ego.speed, sent, now)
        self._check_steering(ego.speed, steering, sent.steering, now)
        self._check_yaw_rate(ego, steering, car, now)

    def check_pose(self, reported: Ego, reckoned: Ego) -> None:
        """Against dead reckoning. Either side may be the wrong one."""
        apart = math.dist((reported.x, reported.y), (reckoned.x, reckoned.y))
        slack = POSITION_SLACK + POSITION_SLACK_BY_SPEED * abs(reported.speed)
        if apart > slack + POSITION_SLACK_BY_TURN * abs(reported.yaw_rate):
            self._distrust(
                f"The position is {apart:.1f} m from where the speed puts the car.", "speed", *POSE
            )
        turned = abs(wrap(reported.heading - reckoned.heading))
        if turned > HEADING_SLACK:
            self._distrust(f"The heading is {turned:.2f} rad from what the yaw rate gives.", "yawRate", *POSE)

    def _follows(self, name: str, value: float, time: float, forgive: bool) -> bool:
        step, last = STEPS.get(name), self._last.get(name)
        if step and last:
            is_known = "speed" in self._last and "speed" not in self.distrusted
            speed = abs(self._last["speed"].value) if is_known else self._limits.speed
            # Frames that were held up come in a burst, though they were measured a cycle apart.
            dt = max(time - last.time, self._period_of(name) or PERIOD)
            allowed = (step.rate + step.rate_by_speed * speed) * dt + step.slack + step.slack_by_speed * speed
            change = wrap(value - last.value) if name == "heading" else value - last.value
            if abs(change) > allowed:
                self.dropped += 1
                self._jumps[name] += 1
                if self._jumps[name] < JUMP_RUN:
                    return False
                if not forgive:
                    self._distrust(f"The reported {name} jumped from {last.value:.3g} to {value:.3g}.", name)
        self._jumps[name] = 0
        self._last[name] = Sample(value, time)
        return True

    def _check_throttle(self, speed: float, throttle: float, now: float) -> None:
        is_strong = throttle > self._rules.plausible_throttle + THROTTLE_BY_SPEED * abs(speed)
        if self._is_unanswered("throttle", is_strong, speed, now):
            cure = "Check the speed signal, the gear and the parking brake, or raise plausibility.throttle."
            self._distrust(f"{PEDAL_PATIENCE:g} s of throttle gave no more speed. {cure}", "speed")

    def _check_frozen(self, speed: float, sent: Command, now: float) -> None:
        """No car holds its speed to the last digit while its pedals change, or under the most throttle."""
        is_same, self._speed = speed == self._speed, speed
        self._pedal += (sent.throttle - sent.brake - self._pedal) * PERIOD / PEDAL_MEMORY
        if self._lasts("frozen", is_same and abs(speed) > ROLLING, speed, now) < PEDAL_SETTLING:
            self._holding_pedal = self._pedal
        if abs(self._pedal - self._holding_pedal) > PEDAL_CHANGE:
            self._distrust(
                f"The speed stays at {speed:g} m/s as the pedals change. Check its signal.", "speed"
            )
        is_floored = sent.throttle >= self._limits.throttle > 0 and is_same
        if self._lasts("limit", is_floored, speed, now) > PEDAL_PATIENCE:
            reason = f"The speed has read {speed:g} m/s through {PEDAL_PATIENCE:g} s of the most throttle."
            self._distrust(f"{reason} Check the speed signal, or raise limits.throttle.", "speed")

    def _check_brake(self, speed: float, brake: float, now: float) -> None:
        if self._is_unanswered("brake", brake >= self._rules.stop_brake and speed > RESPONSE, -speed, now):
            reason = f"{PEDAL_PATIENCE:g} s of braking did not lower the speed of {speed:.1f} m/s."
            self._distrust(f"{reason} Check the speed signal and the brake.", "speed")

    def _check_steering(self, speed: float, reported: float, sent: float, now: float) -> None:
        self._steered.append(sent)
        ends = [
            share * angle for share in STEERING_SHARE for angle in (min(self._steered), max(self._steered))
        ]
        is_off = abs(speed) > ROLLING and not _is_among(reported, ends, STEERING_SLACK)
        if self._lasts("steering", is_off, reported, now) > STEERING_PATIENCE:
            reason = f"The road wheels read {reported:.3f} rad, and were told {sent:.3f}."
            self._distrust(f"{reason} Check the steering's sign, or lower limits.steeringRate.", "steering")

    def _check_yaw_rate(self, ego: Ego, steering: float, car: SingleTrack, now: float) -> None:
        speed = ego.speed
        expected = speed * car.curvature(steering, speed)
        least, most = (share * expected for share in YAW_SHARE)
        least = math.copysign(min(abs(least), LEAST_GRIP / max(abs(speed), ROLLING)), least)
        slack = YAW_SLACK + abs(speed) * car.curvature(ZERO_ERROR, speed)
        kinematic = KINEMATIC_SHARE * speed * car.curvature(steering, 0)
        is_off = not _is_among(ego.yaw_rate, [least, most, kinematic], slack)
        if self._lasts("yawRate", is_off, ego.yaw_rate, now) > STEERING_PATIENCE:
            reason = f"The yaw rate reads {ego.yaw_rate:.2f} rad/s, and the steering gives {expected:.2f}."
            self._distrust(
                f"{reason} Check both signs and steering.ratio, unless the car skidded.", "yawRate"
            )

    def _is_unanswered(self, pedal: str, is_pressed: bool, level: float, now: float) -> bool:
        """Whether `level` has failed to rise from its lowest while the pedal was pressed."""
        start = self._since.get(pedal, Sample(level, now))
        lowest = min(start.value, level)
        self._since[pedal] = Sample(lowest, start.time)
        return self._lasts(pedal, is_pressed and level < lowest + RESPONSE, level, now) > PEDAL_PATIENCE

    def _lasts(self, what: str, holds: bool, value: float, now: float) -> float:
        """For how long a condition has held."""
        if not holds:
            self._since.pop(what, None)
            return 0
        return now - self._since.setdefault(what, Sample(value, now)).time

    def _distrust(self, reason: str, *names: str) -> None:
        self.distrusted.update(names)
        self.reason = self.reason or reason


def is_backwards(ego: Ego) -> bool:
    return ego.forward_speed < -BACKWARDS


def _is_among(value: float, ends: list[float], slack: float) -> bool:
    return min(ends) - slack <= value <= max(ends) + slack
