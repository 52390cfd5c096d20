"""The coming and going of a vehicle that belongs to another client."""

from __future__ import annotations

import carla

from .footprint import PARTING_COMMAND
from .handedness import Pose, to_control
from .server import Server

NEAR_THE_BOUNDS = 10_350.0  # m from the origin; a little further, Unreal itself destroys an actor


def has_vehicle(server: Server, role: str) -> bool:
    """Its owner may be loading a map, so the world is fetched anew and the server given time."""
    with server.loading():
        vehicles = server.client.get_world().get_actors().filter("vehicle.*")
        return any(vehicle.attributes.get("role_name") == role for vehicle in vehicles)


def was_removed(server: Server, vehicle: int | None, last: Pose) -> bool:
    """By a client. Only a command tells, since the snapshot may be older than the removal."""
    if vehicle is None or max(abs(last.x), abs(last.y), abs(last.z)) > NEAR_THE_BOUNDS:
        return False
    command = carla.command.ApplyVehicleControl(vehicle, to_control(PARTING_COMMAND))
    return bool(server.client.apply_batch_sync([command])[0].error)
