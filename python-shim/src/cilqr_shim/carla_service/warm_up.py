"""From a spawn to time zero: on its wheels, in gear, at the start pose and speed."""

from __future__ import annotations

import time
from math import cos, inf, sin, tan
from typing import NamedTuple

import carla

from ..link.messages import RequestError
from .clock import Clock
from .ego import Ego
from .handedness import Command, Pose, speed_of, to_angular_velocity, to_control, to_transform, to_velocity
from .server import Server

DROP = 0.3  # m; a spawn that touches the road is refused
FALLEN = 2.0  # m below the road
AT_REST = 0.02  # m/s, vertically
LEAST_TIME = 0.5  # s of simulated time for each phase
MOST_TIME = 10.0
SPEED_TOLERANCE = 0.1  # m/s lost or gained in one tick
STEADY = 0.002  # m/s between two ticks


class Cruise(NamedTuple):
    """The motion at time zero, and the command and gear that hold it."""

    speed: float
    yaw_rate: float
    command: Command
    gear: int


STANDING = Cruise(0.0, 0.0, Command(throttle=0.0, brake=1.0, steer=0.0), gear=0)


def settle(server: Server, clock: Clock, ego: Ego, ground: Pose) -> Pose:
    """Lets the car drop onto its wheels. A long road may not be solid yet; then it is dropped again."""
    deadline = time.monotonic() + server.timeout
    while (rest := _drop(server, clock, ego, ground)) is None:
        if time.monotonic() > deadline:
            raise RequestError(
                f"The ego finds no road to stand on at x = {ground.x:.1f}, y = {ground.y:.1f}. "
                "Check the start pose; on a long generated road, raise --carla-timeout."
            )
    return rest


def _drop(server: Server, clock: Clock, ego: Ego, ground: Pose) -> Pose | None:
    server.apply(_pin(ego, ground._replace(z=ground.z + DROP), STANDING))
    for tick in range(round(MOST_TIME / clock.dt)):
        snapshot = clock.advance()
        pose = ego.pose_in(snapshot)
        if pose.z < ground.z - FALLEN:
            break
        if tick * clock.dt >= LEAST_TIME and abs(ego.state_in(snapshot).get_velocity().z) < AT_REST:
            return pose._replace(x=ground.x, y=ground.y, heading=ground.heading)
    return None


def spin_up(server: Server, clock: Clock, ego: Ego, start: Pose, cruise: Cruise) -> list[object]:
    """Drives the tick before time zero over and over, as on a rolling road, and returns its commands.

    Setting a velocity leaves wheels, engine and gear as they were, so the speed sags until they catch up.
    The gear is held meanwhile: left alone, the gearbox would start from first and take 2 s for each shift.
    """
    speed = cruise.speed
    turn, distance = cruise.yaw_rate * clock.dt, speed * clock.dt
    before = start._replace(
        x=start.x - distance * cos(start.heading - turn / 2),
        y=start.y - distance * sin(start.heading - turn / 2),
        z=start.z - distance * tan(start.pitch),
        heading=start.heading - turn,
    )
    commands = _pin(ego, before, cruise)
    reached = inf
    for tick in range(round(MOST_TIME / clock.dt)):
        server.apply(commands)
        previous, reached = reached, speed_of(ego.state_in(clock.advance()))
        held = abs(reached - speed) < SPEED_TOLERANCE and abs(reached - previous) < STEADY
        if held and tick * clock.dt >= LEAST_TIME:
            return commands
    raise RequestError(
        f"The ego does not hold its start speed: {speed:.2f} m/s becomes {reached:.2f} within a tick. "
        "Check that nothing blocks it, lower the speed, or choose another --blueprint."
    )


def _pin(ego: Ego, pose: Pose, cruise: Cruise) -> list[object]:
    speed, yaw_rate, command, gear = cruise
    return [
        carla.command.ApplyTransform(ego.id, to_transform(pose, ego.body)),
        carla.command.ApplyTargetVelocity(ego.id, to_velocity(pose, speed)),
        carla.command.ApplyTargetAngularVelocity(ego.id, to_angular_velocity(yaw_rate)),
        carla.command.ApplyVehicleControl(ego.id, to_control(command, gear=gear)),
    ]
