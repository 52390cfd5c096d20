"""Who advances the world, and what time it is."""

from __future__ import annotations

import math
import time
from typing import Callable, Union

import carla

from ..link.messages import RequestError
from .server import Server

SUBSTEP = 0.01  # s, CARLA's default
MAX_SUBSTEPS = 16
POLL = 0.001  # s
MAX_GAP = 0.5  # s of simulated time that may pass between two commands when another client ticks


class OwnClock:
    """Synchronous mode, ticked by this client alone."""

    def __init__(self, server: Server, dt: float, *, paced: bool = False) -> None:
        """`paced` leaves dt of real time between frames, since a tick waits for no other client."""
        self.dt = dt
        self._server = server
        self._paced = paced
        self._ticked_at = -math.inf
        self._zero: int | None = None
        self._frame = 0

    def take(self) -> None:
        settings = self._server.world.get_settings()
        settings.synchronous_mode = True
        settings.fixed_delta_seconds = self.dt
        settings.substepping = True
        settings.max_substep_delta_time = SUBSTEP
        settings.max_substeps = MAX_SUBSTEPS
        self._server.world.apply_settings(settings)

    def advance(self) -> carla.WorldSnapshot:
        world = self._server.world
        if self._paced:
            time.sleep(max(0.0, self._ticked_at + self.dt - time.monotonic()))
            self._ticked_at = time.monotonic()
        world.tick()
        snapshot = world.get_snapshot()
        expected, self._frame = self._frame + 1, snapshot.frame
        if self._zero is not None and self._frame != expected:
            raise RequestError(
                f"Another client is ticking CARLA: frame {self._frame} came in place of {expected}. "
                "Stop that client, or use --attach with --tick-owner other. "
                "Start ScenarioRunner without --sync."
            )
        return snapshot

    def wait_until(self, _shown: Callable[[carla.WorldSnapshot], bool]) -> None:
        """The next frame comes after every command so far, so there is nothing to wait for."""

    def start(self, snapshot: carla.WorldSnapshot) -> None:
        self._zero = snapshot.frame

    def time_of(self, frame: int, _elapsed: float) -> float:
        return round((frame - (self._zero or 0)) * self.dt, 9)


class OtherClock:
    """Another client ticks, or the server runs free. Neither waits for the bridge."""

    def __init__(self, server: Server, dt: float) -> None:
        self.dt = dt
        self._server = server
        self._zero: float | None = None
        self._elapsed = -math.inf

    def take(self) -> None:
        self._elapsed = self._server.world.get_snapshot().timestamp.elapsed_seconds

    def advance(self) -> carla.WorldSnapshot:
        due = self._elapsed + 0.99 * self.dt
        snapshot = self._poll(lambda newest: newest.timestamp.elapsed_seconds >= due)
        previous, self._elapsed = self._elapsed, snapshot.timestamp.elapsed_seconds
        if self._zero is not None and self._elapsed - previous > MAX_GAP:
            raise RequestError(
                f"The world ran {self._elapsed - previous:.2f} s between two commands. "
                "Pace the client that ticks to real time, or use --tick-owner bridge. "
                "Start ScenarioRunner without --sync."
            )
        return snapshot

    def wait_until(self, shown: Callable[[carla.WorldSnapshot], bool]) -> None:
        """The newest snapshot may be older than a command that CARLA has acknowledged."""
        self._poll(shown)

    def start(self, snapshot: carla.WorldSnapshot) -> None:
        self._zero = snapshot.timestamp.elapsed_seconds

    def time_of(self, _frame: int, elapsed: float) -> float:
        # CARLA sums float32 steps, so further digits are noise.
        return round(elapsed - (self._zero or 0.0), 4)

    def _poll(self, suits: Callable[[carla.WorldSnapshot], bool]) -> carla.WorldSnapshot:
        """`wait_for_tick` misses a snapshot that arrives just before it is called."""
        deadline = time.monotonic() + self._server.timeout
        while time.monotonic() < deadline:
            snapshot = self._server.world.get_snapshot()
            if suits(snapshot):
                return snapshot
            time.sleep(POLL)
        raise RequestError(
            f"CARLA at {self._server.address} has not ticked for {self._server.timeout:g} s. "
            "Check it and the client that ticks, or use --tick-owner bridge."
        )


Clock = Union[OwnClock, OtherClock]
