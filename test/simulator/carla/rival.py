"""Spawns a hero and goes on driving it, by the `autopilot` or a `teleport`; or gives a car a `shove`."""

import os
import sys
import time

import carla

address, how = sys.argv[1:]
host, port = address.split(":")
report, sys.stdout = os.fdopen(os.dup(1), "w"), sys.stderr
os.dup2(2, 1)  # The client prints a version warning.
client = carla.Client(host, int(port))
world = client.get_world()
if how == "shove":
    cars = [actor for actor in world.get_actors(list(range(100))) if actor.type_id.startswith("vehicle.")]
    aside = carla.Transform(carla.Location(50, 30, 0))
    client.apply_batch_sync([carla.command.ApplyTransform(max(car.id for car in cars), aside)])
    os._exit(0)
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
