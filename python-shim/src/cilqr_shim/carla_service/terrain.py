"""Puts the bridge's flat poses on the road's surface."""

from __future__ import annotations

from math import atan, cos

import carla

from .handedness import Body, Pose, pose_of, to_location

SINKING = 0.1  # m in a tick, from which it is worth asking where the road is
FALLEN = 1.0  # m below the road


class Terrain:
    def __init__(self, road_map: carla.Map | None) -> None:
        """Without a map, the ground is level at z = 0."""
        self._map = road_map

    def under(self, x: float, y: float, heading: float, near: float) -> tuple[float, float]:
        """Height and pitch. `near` is a height that tells a bridge from the road under it."""
        if self._map is None:
            return 0.0, 0.0
        waypoint = self._map.get_waypoint(to_location(x, y, near), True, carla.LaneType.Any)
        if waypoint is None:
            return near, 0.0
        road = pose_of(waypoint.transform, Body())
        # From heights a metre apart, which needs no assumption about the sign of a waypoint's pitch.
        onward = waypoint.next(1.0)
        slope = onward[0].transform.location.z - road.z if onward else 0.0
        return road.z, atan(slope * cos(heading - road.heading))

    def place(self, x: float, y: float, heading: float, near: float) -> Pose:
        z, pitch = self.under(x, y, heading, near)
        return Pose(x, y, z, heading, pitch)

    def has_lost(self, before: Pose, now: Pose) -> bool:
        """Whether a car is falling past the road."""
        return before.z - now.z > SINKING and now.z < self.under(now.x, now.y, now.heading, now.z)[0] - FALLEN
