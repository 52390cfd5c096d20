"""Spawns a hero, and goes on driving it: by CARLA's autopilot, or by moving it once it is under way."""

import os
import sys
import time

import carla

address, how = sys.argv[1:]
host, port = address.split(":")
report, sys.stdout = os.fdopen(os.dup(1), "w"), sys.stderr
os.dup2(2, 1)  # The client prints a version warning.
world = carla.Client(host, int(port)).get_world()
blueprint = world.get_blueprint_library().find("vehicle.tesla.model3")
blueprint.set_attribute("role_name", "hero")
hero = world.spawn_actor(blueprint, carla.Transform(carla.Location(50, 0, 0.3)))
for _ in range(20):
    world.wait_for_tick()
if how == "autopilot":
    hero.set_autopilot(True)
print("ready", file=report, flush=True)
while how == "autopilot" or hero.get_velocity().x < 0.5:
    time.sleep(0.002)
hero.set_location(carla.Location(80, 0, 0.1))
time.sleep(600)
