"""A second client, as a user's own script would be. Prints one line of JSON when it is ready."""

import argparse
import json
import sys
import time

import carla


def spawn(world, name, role, x, y, z=0.3):
    blueprint = world.get_blueprint_library().find(name)
    blueprint.set_attribute("role_name", role)
    return world.spawn_actor(blueprint, carla.Transform(carla.Location(x, y, z)))


def ready(**facts):
    print(json.dumps(facts), flush=True)


def tick(client):
    client.get_world().tick()
    ready()


def destroy(client, actor):
    client.apply_batch_sync([carla.command.DestroyActor(int(actor))])
    ready()


def add_car(client, name):
    ready(id=spawn(client.get_world(), name, "other", 200, 3.5).id)


def find_start(client, town):
    """A place near the start of a town's longest road, in OpenDRIVE's terms."""
    lanes = client.load_world(town).get_map().generate_waypoints(10.0)
    farthest = max((w for w in lanes if w.lane_id < 0 and not w.is_junction), key=lambda w: w.s)
    ready(road=str(farthest.road_id), lane=farthest.lane_id, s=20)


def populate(client, period=None):
    """A hero at x = 50, a walker, and a car without physics. With a period in seconds, ticks for ever."""
    world = client.generate_opendrive_world(sys.stdin.read())
    hero = spawn(world, "vehicle.tesla.model3", "hero", 50, 0)
    walker = spawn(world, "walker.pedestrian.0001", "walker", 90, -3.5, 1.1)
    puppet = spawn(world, "vehicle.audi.tt", "puppet", 70, 3.5)
    hidden = spawn(world, "vehicle.audi.a2", "hidden", 60, 0, 50)
    for actor in (puppet, hidden):
        actor.set_simulate_physics(False)
    hidden.set_location(carla.Location(60, 0, -500))
    walker.apply_control(carla.WalkerControl(carla.Vector3D(1, 0, 0), 1.5))
    for _ in range(40):
        world.wait_for_tick()
    if period:
        settings = world.get_settings()
        settings.synchronous_mode, settings.fixed_delta_seconds = True, 0.05
        world.apply_settings(settings)
    ready(hero=hero.id, walker=walker.id, puppet=puppet.id)
    x = 70
    while period:
        x += 8 * 0.05
        moved = carla.Transform(carla.Location(x, 3.5, 0))
        client.apply_batch_sync([carla.command.ApplyTransform(puppet.id, moved)])
        world.tick()
        time.sleep(float(period))


def arrive(client):
    """A new map, and then a hero on it."""
    world = client.generate_opendrive_world(sys.stdin.read())
    ready(hero=spawn(world, "vehicle.tesla.model3", "hero", 50, 0).id)


def crowd(client, count):
    """A hero at x = 50, and boxes along the next lane."""
    world = client.get_world()
    spawn(world, "vehicle.tesla.model3", "hero", 50, 0)
    for index in range(int(count)):
        spawn(world, "static.prop.box01", "box", 300 + 5 * index, 3.5)
    ready()


def run_free(client):
    world = client.get_world()
    settings = world.get_settings()
    settings.synchronous_mode, settings.fixed_delta_seconds = False, 0.0
    world.apply_settings(settings)
    ready()


parser = argparse.ArgumentParser()
parser.add_argument("address")
parser.add_argument("action")
parser.add_argument("arguments", nargs="*")
options = parser.parse_args()
host, port = options.address.split(":")
connection = carla.Client(host, int(port), 1)
connection.set_timeout(60.0)
globals()[options.action](connection, *options.arguments)
