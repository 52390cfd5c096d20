"""Prints the driving-lane waypoints that CARLA's own parser finds in the OpenDRIVE on standard input."""

import json
import sys

import carla

waypoints = carla.Map("generated", sys.stdin.read()).generate_waypoints(5.0)
places = [(point.transform.location, point.transform.rotation.yaw, point.lane_id) for point in waypoints]
print(json.dumps([[location.x, location.y, yaw, lane] for location, yaw, lane in places]))
