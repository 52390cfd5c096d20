"""highway-env's costliest look-ups, in plain floats, for a road of parallel lanes along x.

They give the same answers to the last bit; `World.reference` checks that on a whole episode.
"""

import math
from contextlib import ExitStack
from unittest.mock import patch

import numpy as np
from highway_env.road.lane import StraightLane
from highway_env.road.road import Road, RoadNetwork

LANE_MARGIN = 1  # m; a car this far outside a lane still counts as in it


def clip(value, low, high, of_array=np.clip):
    return of_array(value, low, high) if isinstance(value, np.ndarray) else min(max(value, low), high)


def closest_lane_index(network, position, heading=None):
    y = position.item(1)
    distances = [abs(y - lane.start.item(1)) for lane in network.graph["0"]["1"]]
    return "0", "1", distances.index(min(distances))


def local_coordinates(lane, position):
    return position.item(0) - lane.start.item(0), position.item(1) - lane.start.item(1)


def neighbour_vehicles(road, vehicle, lane_index=None):
    lane = road.network.get_lane(lane_index or vehicle.lane_index)
    own, centre, reach = vehicle.position.item(0), lane.start.item(1), lane.width / 2 + LANE_MARGIN
    front, rear, front_x, rear_x = None, None, math.inf, -math.inf
    for other in road.vehicles:
        x, y = other.position.tolist()
        if other is vehicle or abs(y - centre) > reach:
            continue
        if own <= x <= front_x:
            front, front_x = other, x
        elif rear_x < x < own:
            rear, rear_x = other, x
    return front, rear


def step(road, dt):
    """Leaves out only pairs that the package's own first test of distance would dismiss."""
    for vehicle in road.vehicles:
        vehicle.step(dt)
    places = [(vehicle, vehicle.position.item(0)) for vehicle in road.vehicles]
    for i, (vehicle, x) in enumerate(places):
        reach = float(2 * vehicle.diagonal + abs(vehicle.speed) * dt)
        for other, other_x in places[i + 1 :]:
            if abs(other_x - x) <= reach:
                vehicle.handle_collisions(other, dt)


def shortcuts():
    """Puts them in place, until the result is closed."""
    stack = ExitStack()
    stack.enter_context(patch.object(np, "clip", clip))
    stack.enter_context(patch.object(RoadNetwork, "get_closest_lane_index", closest_lane_index))
    stack.enter_context(patch.object(StraightLane, "local_coordinates", local_coordinates))
    stack.enter_context(patch.object(Road, "neighbour_vehicles", neighbour_vehicles))
    stack.enter_context(patch.object(Road, "step", step))
    return stack
