"""Puts the bridge's flat poses on the road's surface."""

from __future__ import annotations

from math import atan, cos

import carla

from .handedness import Body, Pose, pose_of, to_location


class Terrain:
    def __init__(self, road_map: carla.Map | None) -> None:
        """Without a map, the ground is level at z = 0."""
        self._map = road_map

    def place(self, x: float, y: float, heading: float, near: float) -> Pose:
        """`near` is a height that tells a bridge from the road under it."""
        if self._map is None:
            return Pose(x, y, 0.0, heading)
        waypoint = self._map.get_waypoint(to_location(x, y, near))
        if waypoint is None:
            return Pose(x, y, near, heading)
        road = pose_of(waypoint.transform, Body())
        return Pose(x, y, road.z, heading, atan(self._slope(waypoint, road) * cos(heading - road.heading)))

    @staticmethod
    def _slope(waypoint: carla.Waypoint, road: Pose) -> float:
        """From heights a metre apart, which needs no assumption about the sign of a waypoint's pitch."""
        onward = waypoint.next(1.0)
        return float(onward[0].transform.location.z - road.z) if onward else 0.0
