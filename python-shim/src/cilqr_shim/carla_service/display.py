"""What is shown in CARLA's window."""

from __future__ import annotations

from math import cos, sin
from typing import Sequence

import carla

from .handedness import Body, Pose, to_location, to_transform
from .terrain import Terrain

BEHIND = 12.0  # m
ABOVE = 6.0  # m
TILT = -0.3  # rad
LINE_HEIGHT = 0.3  # m
LINE_WIDTH = 0.08  # m


def follow(spectator: int, ego: Pose) -> object:
    x, y = ego.x - BEHIND * cos(ego.heading), ego.y - BEHIND * sin(ego.heading)
    camera = Pose(x, y, ego.z + ABOVE, ego.heading, TILT)
    return carla.command.ApplyTransform(spectator, to_transform(camera, Body()))


def draw_plan(
    world: carla.World, terrain: Terrain, points: Sequence[tuple[float, ...]], near: float, seconds: float
) -> None:
    ends = [to_location(x, y, terrain.place(x, y, 0.0, near).z + LINE_HEIGHT) for x, y in points]
    for begin, end in zip(ends, ends[1:]):
        world.debug.draw_line(begin, end, LINE_WIDTH, carla.Color(0, 160, 60), seconds)
