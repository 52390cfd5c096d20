"""CARLA's Traffic Manager, which these start, listens on every interface: run them with probeIsolated."""

import carla
from session import DT

PORT = 8000


def fleet(session, manager, count):
    """Every other vehicle gets its autopilot by the batch command, and the rest by the call."""
    blueprint = session.blueprint()
    points = session.world.get_map().get_spawn_points()[:count]
    cars = [session.world.spawn_actor(blueprint, point) for point in points]
    session.apply(*(carla.command.SetAutopilot(car, True, PORT) for car in cars[::2]))
    for car in cars[1::2]:
        car.set_autopilot(True, PORT)
    for car in cars:
        manager.auto_lane_change(car, False)
    return cars


def state_of(session, car):
    here = car.get_location()
    centre = session.world.get_map().get_waypoint(here).transform.location
    return {
        "speed": car.get_velocity().length(),
        "offCentre": here.distance(centre),
        "throttle": car.get_control().throttle,
        "lights": int(car.get_light_state()),
        "limit": car.get_speed_limit(),
    }


def lock_step(session):
    session.synchronous()
    manager = session.client.get_trafficmanager(PORT)
    manager.set_synchronous_mode(True)
    manager.set_random_device_seed(1)
    cars = fleet(session, manager, 3)
    session.world.set_weather(carla.WeatherParameters.ClearNight)
    manager.set_desired_speed(cars[1], 54.0)
    manager.update_vehicle_lights(cars[2], True)
    session.run(12)
    states = [state_of(session, car) for car in cars]
    manager.shut_down()
    return states


def free_running(session):
    session.world.apply_settings(carla.WorldSettings(False, False, DT))
    manager = session.client.get_trafficmanager(PORT)
    (car,) = fleet(session, manager, 1)
    while car.get_velocity().x < 5:
        session.world.wait_for_tick()
    state = state_of(session, car)
    manager.shut_down()
    return state
