"""CARLA's Traffic Manager, in this process and in lock-step: the client runs it at the end of each tick."""

from __future__ import annotations

import socket
from typing import NamedTuple, Sequence

import carla

from ..link.messages import Fields
from .handedness import to_location
from .server import Server
from .terrain import Terrain

KPH = 3.6  # for each m/s


class Autopilot(NamedTuple):
    speed: float
    changes_lane: bool
    path: Sequence[tuple[float, ...]]


class Management(NamedTuple):
    """What the Traffic Manager is to drive."""

    seed: int
    autopilot: Autopilot | None
    crowd: tuple[int, float] | None  # vehicles, and their range in m

    @classmethod
    def read(cls, fields: Fields) -> Management:
        autopilot = crowd = None
        if fields.has("autopilot"):
            ego = fields.child("autopilot")
            path = ego.table("path", 2) if ego.has("path") else []
            autopilot = Autopilot(ego.number("speed", 0), ego.flag("changesLane"), path)
        if fields.has("crowd"):
            crowd = (
                fields.child("crowd").integer("vehicles", 1, 1000),
                fields.child("crowd").number("range", 1),
            )
        return cls(fields.integer("seed"), autopilot, crowd)


class TrafficManager:
    def __init__(self, server: Server, seed: int) -> None:
        # A port of its own, or the client would join another program's and change its settings.
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self._port: int = probe.getsockname()[1]
        with server.loading():
            self._manager = server.client.get_trafficmanager(self._port)
        self._manager.set_synchronous_mode(True)
        self._manager.set_random_device_seed(seed)

    def drive(self, vehicle: carla.Vehicle, speed: float) -> None:
        vehicle.set_autopilot(True, self._port)
        self._manager.set_desired_speed(vehicle, speed * KPH)

    def drive_ego(
        self, vehicle: carla.Vehicle, autopilot: Autopilot, terrain: Terrain, height: float
    ) -> None:
        self.drive(vehicle, autopilot.speed)
        self._manager.auto_lane_change(vehicle, autopilot.changes_lane)
        path = []
        for x, y in autopilot.path:
            height, _ = terrain.under(x, y, 0.0, height)
            path.append(to_location(x, y, height))
        if path:
            self._manager.set_path(vehicle, path)

    def release(self, vehicle: carla.Vehicle) -> None:
        vehicle.set_autopilot(False, self._port)

    def close(self) -> None:
        self._manager.shut_down()
