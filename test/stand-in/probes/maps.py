import carla
from session import at, error_of, xyz


def send(session, text):
    session.client.set_timeout(0.5)
    return error_of(lambda: session.client.generate_opendrive_world(text))


def heights(session, places, text=None, town=None, speed=0.0):
    """Where a car from each place is after two seconds, or None if it is gone."""
    session.synchronous()
    if text:
        session.world = session.client.generate_opendrive_world(text, reset_settings=False)
    else:
        session.world = session.client.load_world(town, reset_settings=False)
    cars = [session.spawn(at(*place)) for place in places]
    session.run(0.5)
    session.launch(cars if speed else [], speed)
    states = (session.world.get_snapshot().find(car.id) for car in cars)
    return [state and xyz(state.get_transform().location) for state in states]


def scenery(session):
    session.synchronous()
    world, label = session.world, carla.CityObjectLabel.Car
    spawned = session.spawn(at(20))
    world.tick()
    objects = world.get_environment_objects(label)
    facts = {
        "boxes": [[round(box.location.x), box.actor_id == spawned.id] for box in world.get_level_bbs(label)],
        "objects": [each.name for each in objects],
        "actors": len(world.get_actors().filter("static.*")),
        "blocked": error_of(lambda: session.spawn(at(80))),
    }
    world.enable_environment_objects({objects[0].id}, False)
    world.tick()
    return {**facts, "blockedWhenOff": error_of(lambda: session.spawn(at(80)))}
