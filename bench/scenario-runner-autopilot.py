"""Gives ScenarioRunner's ego to ScenarioRunner's own Traffic Manager: PORT TRAFFIC_MANAGER_PORT."""

import sys
import time

import carla

port, manager_port = map(int, sys.argv[1:])
client = carla.Client("127.0.0.1", port, 1)
client.set_timeout(60.0)
for vehicle in client.get_world().get_actors().filter("vehicle.*"):
    if vehicle.attributes["role_name"] in ("hero", "ego_vehicle"):
        vehicle.set_autopilot(True, manager_port)
# A client's Traffic Manager is shut down when it leaves.
time.sleep(3600)
