"""The vehicle under test."""

from __future__ import annotations

from math import cos, sin

import carla

from ..link.messages import RequestError
from .handedness import Command, Pose, body_of, planar_pose, pose_of, to_control, velocity_of, yaw_rate_of
from .server import WHY_GONE, ActorGoneError


class Ego:
    def __init__(self, vehicle: carla.Vehicle) -> None:
        self.vehicle = vehicle
        self.id: int = vehicle.id
        self.body = body_of(vehicle)
        self.held_gear = 0  # for none
        self.mass_centre = self.body.ahead  # m ahead of the origin; CARLA's velocity is that point's

    @classmethod
    def with_role(cls, world: carla.World, role: str) -> Ego:
        vehicles = list(world.get_actors().filter("vehicle.*"))
        matches = [vehicle for vehicle in vehicles if vehicle.attributes.get("role_name") == role]
        if len(matches) == 1:
            return cls(matches[0])
        roles = ", ".join(sorted({vehicle.attributes.get("role_name", "") for vehicle in vehicles})) or "none"
        raise RequestError(
            f'{len(matches)} vehicles have the role_name "{role}" (roles in the world: {roles}). '
            "Spawn exactly one before the run, wait for it with --attach-wait, or give --attach another role."
        )

    def drive(self, command: Command) -> object:
        # A car at rest in neutral would ignore the throttle for seconds.
        control = self.vehicle.get_control()
        stuck = control.gear == 0 and self.vehicle.get_velocity().length() < 1.0
        return carla.command.ApplyVehicleControl(
            self.id, to_control(command, gear=1 if stuck else self.held_gear)
        )

    def state_in(self, snapshot: carla.WorldSnapshot) -> carla.ActorSnapshot:
        """An actor's own getters would read as zeros if it were missing."""
        state = snapshot.find(self.id)
        if state is None:
            raise ActorGoneError(f"The ego is gone from CARLA's world. {WHY_GONE}")
        return state

    def pose_in(self, snapshot: carla.WorldSnapshot) -> Pose:
        return pose_of(self.state_in(snapshot).get_transform(), self.body)

    def describe(self, snapshot: carla.WorldSnapshot) -> dict[str, float]:
        state = self.state_in(snapshot)
        x, y, heading = planar_pose(state.get_transform(), self.body)
        vx, vy = velocity_of(state)
        yaw_rate = yaw_rate_of(state)
        sideways = yaw_rate * (self.body.ahead - self.mass_centre)  # ω × r, from there to the box's centre
        return {
            "x": x,
            "y": y,
            "heading": heading,
            "vx": vx - sideways * sin(heading),
            "vy": vy + sideways * cos(heading),
            "yawRate": yaw_rate,
            "gear": self.vehicle.get_control().gear,
            "length": self.body.length,
            "width": self.body.width,
        }
