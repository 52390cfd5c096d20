"""A stop that needs nothing more from the bridge, and does not take the speed sensor's word for its end."""

from __future__ import annotations

from .limits import PERIOD, Command, Rules
from .single_track import SingleTrack
from .states import Observation
from .stop_path import CREEPING, BadPathError, StopPath

STEERING_MEMORY = 2.0  # s; long enough to forget a swerve and keep the road's curve
FULL_THROTTLE = 5.0  # m/s²
THROTTLE_MEMORY = 4.0  # s; twice what it takes to notice a dead speed signal
BLIND_MARGIN = 1.0  # s added to a stop whose end cannot be seen


class ControlledStop:
    """It is prepared on each period of driving, since the next may have to stop."""

    def __init__(self, rules: Rules, car: SingleTrack, full_lock: float, seen: Observation) -> None:
        self._rules = rules
        self._car = car
        self._tightest = car.curvature(full_lock, 0)
        self._path: StopPath | None = None
        self._mean_steering = seen.actual.steering
        self._unseen_speed = 0.0  # m/s that the recent throttle has added, if the sensor is dead
        self._bound = abs(seen.ego.speed)  # m/s; it goes on falling below zero, as a clock
        self.speed = self._bound  # m/s; it never rises in a stop, so a unit that takes a speed is not sent on

    @property
    def fastest(self) -> float:
        """That the car can still be, m/s."""
        return max(0, self._bound)

    def offer(self, points: list[tuple[float, ...]], seen: Observation) -> str | None:
        """Takes a path, or says why not and keeps the last."""
        try:
            path = StopPath(points)
            path.check(seen.ego, self._rules.stop_deceleration, self._tightest)
        except BadPathError as flaw:
            return f"The stopping path {flaw}."
        self._path = path
        return None

    def prepare(self, sent: Command, seen: Observation) -> None:
        self._mean_steering += (sent.steering - self._mean_steering) * PERIOD / STEERING_MEMORY
        self._unseen_speed += (FULL_THROTTLE * sent.throttle - self._unseen_speed / THROTTLE_MEMORY) * PERIOD
        self.speed = abs(seen.ego.speed)
        self._bound = self.speed + self._unseen_speed

    def command(self, last: Command, seen: Observation, is_heard: bool) -> Command:
        """For one period of the stop. `is_heard` is false while frames do not reach the bus."""
        rules, ego = self._rules, seen.ego
        if is_heard and last.brake >= rules.stop_brake:
            self._bound -= rules.stop_deceleration * PERIOD
        if seen.speed_is_believed and seen.moving:
            self._bound = max(self._bound, abs(ego.speed))
        self.speed = min(self.speed, abs(ego.speed))

        if self._path is None:
            steering = self._mean_steering
        elif ego.forward_speed > CREEPING:
            steering = self._car.angle(self._path.curvature_for(ego), ego.speed)
        else:
            steering = last.steering
        # Harder braking that was under way had a reason, so it is kept.
        return Command(0, max(last.brake, rules.stop_brake), steering)

    def may_release(self, seen: Observation) -> bool:
        """The car is seen to stand, and has braked for long enough that it must."""
        return seen.standing and self._bound <= 0

    def is_over_unseen(self, seen: Observation) -> bool:
        """The car must be standing, and nothing says that it moves."""
        return not seen.moving and self._bound <= -self._rules.stop_deceleration * BLIND_MARGIN
