"""What a run changes on the server, and how that is undone, even by another process."""

from __future__ import annotations

from typing import Callable

import carla

from ..link.messages import Fields, RequestError
from .handedness import Command, to_control
from .server import Server

CLEANUP_TIMEOUT = 2.0  # s for each call; the server may be gone
PARTING_COMMAND = Command(throttle=0.0, brake=0.3, steer=0.0)  # CARLA holds the last control for ever
SETTINGS: dict[str, Callable[[Fields, str], object]] = {
    "synchronous_mode": Fields.flag,
    "fixed_delta_seconds": Fields.number,
    "substepping": Fields.flag,
    "max_substep_delta_time": Fields.number,
    "max_substeps": Fields.integer,
}


def current_settings(server: Server) -> dict[str, object]:
    settings = server.world.get_settings()
    # CARLA reads a variable step as None, and takes 0 for it.
    return {name: 0.0 if (value := getattr(settings, name)) is None else value for name in SETTINGS}


def settings_from(fields: Fields) -> dict[str, object]:
    return {name: read(fields, name) for name, read in SETTINGS.items()}


class Footprint:
    def __init__(self, server: Server, mark: str, settings: dict[str, object] | None) -> None:
        """`mark` becomes the role_name of the run's actors. `settings` are None if they are left alone."""
        self.mark = mark
        self.actors: set[int] = set()
        self.sensor: carla.Sensor | None = None
        self.borrowed: int | None = None
        self.stop_traffic_manager: Callable[[], None] = lambda: None
        self._server = server
        self._settings = settings

    def rediscover(self, role: str | None) -> None:
        """Finds what a dead process left. The ego's own role is "hero", so its sensor gives it away."""
        world = self._server.world
        # A new client knows no actor until it has seen a snapshot.
        if self._settings is not None and world.get_settings().synchronous_mode:
            world.apply_settings(world.get_settings())
        else:
            world.wait_for_tick(self._server.timeout)
        for actor in world.get_actors():
            name = actor.attributes.get("role_name")
            if name == self.mark:
                self.actors.add(actor.id)
                if actor.parent is not None and role is None:
                    self.actors.add(actor.parent.id)
            elif role is not None and name == role and actor.type_id.startswith("vehicle."):
                self.borrowed = actor.id

    def erase(self) -> list[str]:
        """Tries every step, and returns what could not be undone."""
        self._server.set_timeout(min(self._server.timeout, CLEANUP_TIMEOUT))
        steps = {
            "its Traffic Manager": self.stop_traffic_manager,
            "its actors": self._remove_actors,
            "its settings": self._restore_settings,
        }
        left = []
        for name, step in steps.items():
            try:
                step()
            except (RuntimeError, RequestError):
                left.append(name)
        return left

    def _remove_actors(self) -> None:
        if self.sensor is not None:
            self.sensor.stop()
        # Newest first, so that a sensor goes before its parent. An actor that is gone already is no failure.
        commands = [carla.command.DestroyActor(actor) for actor in sorted(self.actors, reverse=True)]
        if self.borrowed is not None:
            commands.append(carla.command.ApplyVehicleControl(self.borrowed, to_control(PARTING_COMMAND)))
        if commands:
            self._server.client.apply_batch_sync(commands)

    def _restore_settings(self) -> None:
        if self._settings is None:
            return
        settings = self._server.world.get_settings()
        for name, value in self._settings.items():
            setattr(settings, name, value)
        self._server.world.apply_settings(settings)
