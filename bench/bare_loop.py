"""A tick as a plain script would make it, and nothing else. Reads a count of ticks, prints their ms."""

import json
import os
import sys
import time

import carla

host, port, count = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
client = carla.Client(host, port, 2)
world = client.get_world()
world.apply_settings(carla.WorldSettings(synchronous_mode=True, fixed_delta_seconds=0.05))
library = world.get_blueprint_library()
ego = world.spawn_actor(library.find("vehicle.tesla.model3"), carla.Transform(carla.Location(0, 0, 0.3)))
sensor = world.spawn_actor(library.find("sensor.other.collision"), carla.Transform(), attach_to=ego)
sensor.listen(print)
traffic = []
for index in range(count):
    place = carla.Transform(carla.Location(10 * index, -7, 0))
    actor = world.spawn_actor(library.find("vehicle.dodge.charger_2020"), place)
    actor.set_simulate_physics(False)
    traffic.append(actor.id)


def tick(number):
    commands = [carla.command.ApplyVehicleControl(ego.id, carla.VehicleControl(0.59))]
    for index, actor in enumerate(traffic):
        place = carla.Transform(carla.Location(10 * index + number, -7, 0), carla.Rotation(0, 0, 0))
        commands.append(carla.command.ApplyTransform(actor, place))
    if any(response.error for response in client.apply_batch_sync(commands)):
        sys.exit("A command was refused.")
    world.tick()
    snapshot = world.get_snapshot()
    poses = []
    for state in snapshot:
        transform = state.get_transform()
        location = transform.location
        poses.append((state.id, location.x, location.y, transform.rotation.yaw))
    state = snapshot.find(ego.id)
    return poses, state.get_velocity(), state.get_angular_velocity()


ticks = 0
for line in sys.stdin:
    times = []
    for _ in range(int(line)):
        ticks += 1
        began = time.perf_counter()
        tick(ticks)
        times.append(1000 * (time.perf_counter() - began))
    print(json.dumps(times), flush=True)
os._exit(0)  # the client's threads can abort an interpreter that is shutting down
