"""Sensors, signs and triggers, as ScenarioRunner uses them."""

import queue

import carla
from session import at, error_of


def attach(session, name, parent, events, **attributes):
    blueprint = session.blueprint(name, **attributes)
    sensor = session.world.spawn_actor(blueprint, at(z=1.0), attach_to=parent)
    sensor.listen(events.put)
    return sensor


def obstacle(session):
    session.synchronous()
    car = session.spawn(at(50))
    session.spawn(at(60, 3.5), "vehicle.audi.tt")
    session.spawn(at(70), "vehicle.nissan.patrol")
    session.spawn(at(78), "vehicle.nissan.micra")
    events = queue.Queue()
    sensor = attach(session, "sensor.other.obstacle", car, events, distance="40", hit_radius="1")
    while events.empty():
        session.world.tick()
    sensor.stop()
    event = events.get()
    return [event.other_actor.type_id, event.distance]


def lane_invasion(session):
    session.synchronous()
    start = session.world.get_map().get_spawn_points()[1]
    car = session.world.spawn_actor(session.blueprint(), start)
    events = queue.Queue()
    sensor = attach(session, "sensor.other.lane_invasion", car, events)
    counts = []
    for steer in (0.0, 0.1):
        session.drive(car, throttle=0.5, steer=steer)
        session.run(2)
        counts.append(events.qsize())
    sensor.stop()
    return counts


def projections(session):
    session.synchronous()
    session.spawn(at(50))
    session.world.tick()
    world = session.world
    places = [(40, 10.0), (50, 10.0), (40, 2.0)]
    points = [world.ground_projection(carla.Location(x, 0, 3), reach) for x, reach in places]
    sideways = error_of(lambda: world.project_point(carla.Location(), carla.Vector3D(1, 0, 0), 5))
    return [[point and [point.location.z, str(point.label)] for point in points], sideways]


def weather(session):
    session.world.set_weather(carla.WeatherParameters(precipitation=60.0))
    session.synchronous()
    return [
        session.world.get_weather().precipitation,
        session.client.reload_world().get_weather().precipitation,
    ]


def through(session, x, read):
    """Readings before, at and after a place, of a car that drives along the first lane."""
    start = session.world.get_map().get_spawn_points()[0]
    car = session.world.spawn_actor(session.blueprint(), start)
    session.drive(car, throttle=0.6)
    readings = []
    for mark in (x - 10, x, x + 10):
        while car.get_location().x < mark:
            session.world.tick()
        readings.append(read(car))
    return readings


def speed_sign(session):
    session.world = session.client.load_world("Signed")
    session.synchronous()
    return through(session, 40, lambda car: car.get_speed_limit())


def friction_trigger(session):
    session.synchronous()
    size = {"extent_x": "500", "extent_y": "2000", "extent_z": "200"}
    session.spawn(at(40), "static.trigger.friction", friction="0.5", **size)
    return through(session, 40, lambda car: car.get_physics_control().wheels[0].tire_friction)


def doors(session):
    car = session.spawn()
    for _ in range(2):
        car.open_door(carla.VehicleDoor.FL)
    return error_of(lambda: session.client.start_recorder("log"))
