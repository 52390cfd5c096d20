"""The only file that knows CARLA's axes.

CARLA is left-handed (y to the right, yaw and steer positive to the right), counts in degrees, and places
an actor by its mesh's origin. The bridge is right-handed, counts in radians, and places a box by its centre.
"""

from __future__ import annotations

from math import atan2, cos, degrees, hypot, radians, sin, tan
from typing import NamedTuple

import carla


class Pose(NamedTuple):
    """The centre of a box's underside. Pitch is positive nose up; roll is passed through as CARLA has it."""

    x: float
    y: float
    z: float
    heading: float
    pitch: float = 0.0
    roll: float = 0.0


class Body(NamedTuple):
    """A box's size, and where the centre of its underside lies from the actor's origin."""

    length: float = 0.0
    width: float = 0.0
    ahead: float = 0.0
    left: float = 0.0
    up: float = 0.0


class Upright(NamedTuple):
    """A box by the centre of its underside. It is at least as long as it is wide."""

    x: float
    y: float
    z: float
    heading: float
    length: float
    width: float
    height: float


class Command(NamedTuple):
    throttle: float
    brake: float
    steer: float


def body_of(actor: carla.Actor) -> Body:
    box = actor.bounding_box
    centre, half = box.location, box.extent
    return Body(2 * half.x, 2 * half.y, centre.x, -centre.y, centre.z - half.z)


def to_location(x: float, y: float, z: float) -> carla.Location:
    return carla.Location(x, -y, z)


def point_of(vector: carla.Vector3D) -> tuple[float, float, float]:
    return vector.x, -vector.y, vector.z


def upright_of(box: carla.BoundingBox) -> Upright:
    """Around a box in the world's axes. A mesh may be modelled along any axis, or be mirrored."""
    rotation, half = box.rotation, box.extent
    axes = rotation.get_forward_vector(), rotation.get_right_vector(), rotation.get_up_vector()
    edges = [point_of(axis * (2 * size)) for axis, size in zip(axes, (half.x, half.y, half.z))]
    longest = max(edges, key=lambda edge: hypot(edge[0], edge[1]))
    heading = atan2(longest[1], longest[0])
    c, s = cos(heading), sin(heading)
    length = sum(abs(x * c + y * s) for x, y, _ in edges)
    width = sum(abs(y * c - x * s) for x, y, _ in edges)
    height = sum(abs(z) for _, _, z in edges)
    x, y, z = point_of(box.location)
    return Upright(x, y, z - height / 2, heading, length, width, height)


class Placement:
    """Writes poses into one transform, in a fraction of the time that it takes to make a new one."""

    def __init__(self, transform: carla.Transform, body: Body) -> None:
        self._location, self._rotation = transform.location, transform.rotation
        self._body = body
        self._attitude: tuple[float, float, float] | None = None
        self._to_origin = 0.0, 0.0

    def set(self, x: float, y: float, z: float, heading: float, pitch: float) -> None:
        location = self._location
        if (z, heading, pitch) != self._attitude:
            self._attitude = z, heading, pitch
            _, _, ahead, left, up = self._body
            c, s = cos(heading), sin(heading)
            self._to_origin = left * s - ahead * c, ahead * s + left * c
            location.z = z - up
            self._rotation.yaw = -degrees(heading)
            self._rotation.pitch = degrees(pitch)
        dx, dy = self._to_origin
        location.x = x + dx
        location.y = dy - y


def to_transform(pose: Pose, body: Body) -> carla.Transform:
    transform = carla.Transform()
    Placement(transform, body).set(pose.x, pose.y, pose.z, pose.heading, pose.pitch)
    transform.rotation.roll = degrees(pose.roll)
    return transform


def planar_pose(transform: carla.Transform, body: Body) -> tuple[float, float, float]:
    """x, y and heading alone, since each attribute read from CARLA's objects costs time."""
    origin = transform.location
    heading = -radians(transform.rotation.yaw)
    _, _, ahead, left, _ = body
    c, s = cos(heading), sin(heading)
    return origin.x + ahead * c - left * s, ahead * s + left * c - origin.y, heading


def pose_of(transform: carla.Transform, body: Body) -> Pose:
    x, y, heading = planar_pose(transform, body)
    rotation = transform.rotation
    return Pose(
        x, y, transform.location.z + body.up, heading, radians(rotation.pitch), radians(rotation.roll)
    )


def velocity_of(state: carla.ActorSnapshot) -> tuple[float, float]:
    velocity = state.get_velocity()
    return velocity.x, -velocity.y


def speed_of(state: carla.ActorSnapshot) -> float:
    return hypot(*velocity_of(state))


def yaw_rate_of(state: carla.ActorSnapshot) -> float:
    return -radians(state.get_angular_velocity().z)


def to_velocity(pose: Pose, speed: float) -> carla.Vector3D:
    """Along the slope; `speed` is the part that is seen from above."""
    return carla.Vector3D(speed * cos(pose.heading), -speed * sin(pose.heading), speed * tan(pose.pitch))


def to_world_velocity(vx: float, vy: float) -> carla.Vector3D:
    return carla.Vector3D(vx, -vy, 0.0)


def to_angular_velocity(yaw_rate: float) -> carla.Vector3D:
    return carla.Vector3D(0.0, 0.0, -degrees(yaw_rate))


def to_control(command: Command, *, gear: int = 0) -> carla.VehicleControl:
    """A `gear` is engaged at once and held. Without one, the gearbox chooses."""
    throttle, brake, steer = command
    return carla.VehicleControl(throttle, -steer, brake, False, False, gear > 0, gear)


def command_of(control: carla.VehicleControl) -> Command:
    return Command(control.throttle, control.brake, -control.steer)
