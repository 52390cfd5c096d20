"""A wet road, made by changing the ego's tyres, and kept so whatever is spawned later.

A physics control gives a vehicle new tyres, but also hands them to its blueprint, and the blueprint's next
spawn resets them. Setting them again would stop the car. So a second vehicle is given stock tyres straight
afterwards: the blueprint takes those, and the ego's are its own.
"""

from __future__ import annotations

from math import isclose

import carla

from ..link.messages import RequestError
from .catalogue import STAGING_SPACING, Catalogue
from .handedness import Pose
from .server import Server

SURFACE_FRICTION = 0.7  # assumed: that of Unreal's default physical material


def with_friction(vehicle: carla.Vehicle, friction: float) -> carla.VehiclePhysicsControl:
    """`tire_friction` is no coefficient of friction, but a multiplier of the surface's."""
    physics = vehicle.get_physics_control()
    wheels = physics.wheels
    for wheel in wheels:
        wheel.tire_friction = friction / SURFACE_FRICTION
    physics.wheels = wheels
    return physics


def frictions_of(vehicle: carla.Vehicle) -> list[float]:
    return [wheel.tire_friction * SURFACE_FRICTION for wheel in vehicle.get_physics_control().wheels]


class Tyres:
    def __init__(self, server: Server, catalogue: Catalogue, vehicle: carla.Vehicle, friction: float) -> None:
        self._server = server
        self._catalogue = catalogue
        self._vehicle = vehicle
        self._friction = friction

    def fit(self, above: Pose) -> None:
        """Unless they have their friction already, this stops the car and puts it in neutral."""
        if self._stray() is None:
            return
        vehicle = self._vehicle
        below_traffic = above._replace(z=above.z - STAGING_SPACING)
        (decoy,) = self._catalogue.stage([vehicle.type_id], below_traffic)
        if decoy.error:
            raise RequestError(
                f"CARLA could not spawn the second car that road.friction needs: {decoy.error}"
            )
        apply = carla.command.ApplyVehiclePhysicsControl
        wet, stock = with_friction(vehicle, self._friction), vehicle.get_physics_control()
        self._server.apply([apply(vehicle.id, wet), apply(decoy.actor_id, stock)])
        self._catalogue.destroy([decoy.actor_id])
        if self._stray() is not None:  # This server keeps one set for all, so the last control counts.
            self._server.apply([apply(vehicle.id, wet)])
        self.check()

    def check(self) -> None:
        if (found := self._stray()) is not None:
            raise RequestError(
                f"The ego's tyres have a friction of {found:.3g} in place of road.friction, "
                f"{self._friction:g}. A spawn resets them on this server, and setting them again would stop "
                f"the car. Spawn no {self._vehicle.type_id} after time zero, choose another --blueprint, "
                "or set road.friction to 1."
            )

    def _stray(self) -> float | None:
        found = frictions_of(self._vehicle)
        return next((each for each in found if not isclose(each, self._friction, rel_tol=1e-4)), None)
