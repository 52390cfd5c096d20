"""Episodes, settings, actors and sensors."""

import queue
import time

import carla
from carla import command
from session import MODEL_3, Session, at, error_of, xyz


def versions(session):
    return [session.client.get_client_version(), session.client.get_server_version()]


def free_running(session):
    return [session.world.wait_for_tick().frame for _ in range(3)]


def stepping(session):
    asked_at = session.world.apply_settings(carla.WorldSettings(True, False, 0.025))
    applied_at = session.world.get_snapshot().frame
    frames = [session.world.tick() for _ in range(3)]
    time.sleep(0.1)
    return {
        "ticksTaken": applied_at - asked_at,
        "frames": [frame - applied_at for frame in frames],
        "delta": session.world.get_snapshot().timestamp.delta_seconds,
        "unticked": session.world.get_snapshot().frame - frames[-1],
    }


def _describe(world):
    world_map = world.get_map()
    misses = []
    for point in world_map.get_spawn_points():
        waypoint = world_map.get_waypoint(point.location).transform
        misses.append(
            [
                abs(waypoint.get_right_vector().dot_2d(point.location - waypoint.location)),
                waypoint.get_forward_vector().dot(point.get_forward_vector()),
            ]
        )
    return {
        "id": world.id,
        "name": world_map.name,
        "synchronous": world.get_settings().synchronous_mode,
        "spawnHeight": world_map.get_spawn_points()[0].location.z,
        "spawnMisses": misses,
    }


def generate(session, text, reset_settings):
    session.synchronous()
    session.spawn()
    before = session.world.id
    world = session.client.generate_opendrive_world(text, reset_settings=reset_settings)
    return {"before": before, "text": world.get_map().to_opendrive(), **_describe(world)}


def load(session, name):
    client = session.client
    return {
        "available": client.get_available_maps(),
        "loaded": _describe(client.load_world(name)),
        "reloaded": _describe(client.reload_world()),
    }


def refusals(session):
    client = session.client
    return {
        "map": error_of(lambda: client.load_world("Atlantis")),
        "road": error_of(lambda: client.generate_opendrive_world("<OpenDRIVE>")),
        "call": error_of(lambda: client.start_recorder("log")),
        "after": client.get_server_version(),
    }


def crowded_spawns(session):
    session.synchronous()
    session.spawn()
    blueprint = session.blueprint()
    places = {"behind": at(x=-4.7), "across": at(y=3.4, yaw=90), "beside": at(y=-2.2), "above": at(z=2)}
    return {
        name: error_of(lambda place=place: session.world.spawn_actor(blueprint, place))
        for name, place in places.items()
    }


def batch(session):
    session.synchronous()
    frame = session.world.get_snapshot().frame
    spawn = command.SpawnActor(session.blueprint(), at(z=1))
    spawn.then(command.ApplyWalkerControl(command.FutureActor, carla.WalkerControl()))
    spawn.then(command.SetSimulatePhysics(command.FutureActor, False))
    commands = [command.DestroyActor(9999), spawn, spawn, command.ApplyForce(1, carla.Vector3D())]
    responses = session.client.apply_batch_sync(commands, True)
    return {
        "errors": [response.error for response in responses],
        "id": responses[1].actor_id,
        "ticks": session.world.get_snapshot().frame - frame,
    }


def unacknowledged(session):
    session.synchronous()
    car = session.spawn()
    places = []
    for move in (
        lambda: car.set_transform(at(x=10)),
        lambda: session.client.apply_batch([command.ApplyTransform(car, at(x=20))]),
        lambda: session.apply(command.ApplyTransform(car, at(x=30))),
    ):
        move()
        for _ in range(2):
            session.world.tick()
            places.append(round(car.get_location().x))
    return places


def collide(session, name=MODEL_3, physics=(True, True), due=None):
    """Puts the ego into a body at 5 m/s for one frame, and listens after that tick and the next.

    It waits long only after the tick on which an event is `due`.
    """
    session.synchronous()
    ego, other = session.spawn(), session.spawn(at(x=50), name)
    ego.set_simulate_physics(physics[0])
    other.set_simulate_physics(physics[1])
    sensor = session.world.spawn_actor(session.blueprint("sensor.other.collision"), at(), ego)
    events = queue.Queue()
    sensor.listen(events.put)
    session.launch([ego], 5.0)

    own_box, other_box = ego.bounding_box, other.bounding_box
    gap = own_box.location.x + own_box.extent.x + other_box.extent.x - other_box.location.x
    session.apply(command.ApplyTransform(ego, at(x=50 - gap + 0.1)))
    frame = session.world.tick()
    speeds = [ego.get_velocity().x, other.get_velocity().x]
    session.apply(command.ApplyTransform(ego, at()))
    heard = []
    for tick in range(2):
        try:
            event = events.get(timeout=20 if tick == due else 0.3)
            heard.append(
                {
                    "frame": event.frame - frame,
                    "own": event.actor.id == ego.id,
                    "other": event.other_actor.type_id,
                    "impulse": xyz(event.normal_impulse),
                }
            )
        except queue.Empty:
            heard.append(None)
        session.world.tick()
    sensor.stop()
    return {"heard": heard, "speeds": speeds}


def walk(session):
    session.synchronous()
    walker = session.spawn(at(z=1), "walker.pedestrian.0001")
    session.run(0.5)
    session.apply(command.ApplyWalkerControl(walker, carla.WalkerControl(carla.Vector3D(y=1), 1.5)))
    session.run(2)
    return {
        "location": xyz(walker.get_location()),
        "velocity": xyz(walker.get_velocity()),
        "yaw": walker.get_transform().rotation.yaw,
        "speed": walker.get_control().speed,
    }


def decorate(session):
    session.synchronous()
    debug = session.world.debug
    here, there = carla.Location(1, 2, 3), carla.Location(4, 5, 6)
    debug.draw_point(here, color=carla.Color(7, 8, 9))
    debug.draw_line(here, there, life_time=0.5)
    debug.draw_arrow(here, there)
    debug.draw_box(carla.BoundingBox(here, there), carla.Rotation())
    debug.draw_string(here, "plan")
    session.world.get_spectator().set_transform(at(x=-8, z=4, yaw=15))
    session.world.tick()


def two_clients(session):
    other = Session(session.port)
    other.synchronous()
    hero = other.spawn(at(x=7), role_name="hero")
    frame = other.world.tick()
    step = session.world.tick() - frame
    (found,) = [each for each in session.world.get_actors() if each.attributes.get("role_name") == "hero"]
    seen = {"step": step, "same": found.id == hero.id, "x": found.get_location().x}
    return {**seen, "destroyed": [found.destroy(), hero.destroy()]}


def box_of_the_destroyed(session):
    car = session.spawn()
    session.apply(command.DestroyActor(car))
    return xyz(car.bounding_box.extent)
