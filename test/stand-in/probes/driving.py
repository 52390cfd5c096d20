"""How a vehicle answers its controls."""

import carla
from carla import command
from session import DT, at, error_of, xyz

FRONT_WHEELS = (carla.VehicleWheelLocation.FL_Wheel, carla.VehicleWheelLocation.FR_Wheel)


def _car(session, transform=None, **attributes):
    session.synchronous()
    return session.spawn(transform, **attributes)


def _speeds(session, car, ticks):
    speeds = []
    for _ in range(ticks):
        session.world.tick()
        speeds.append(car.get_velocity().x)
    return speeds


def _wheel_angles(car):
    return [car.get_wheel_steer_angle(wheel) for wheel in FRONT_WHEELS]


def turn(session, steer, speed=20.0, friction=None):
    car = _car(session)
    if friction is not None:
        physics = car.get_physics_control()
        wheels = physics.wheels
        for wheel in wheels:
            wheel.tire_friction = friction
        physics.wheels = wheels
        session.apply(command.ApplyVehiclePhysicsControl(car, physics))
    session.drive(car, throttle=0.59)
    session.launch([car], speed)
    session.drive(car, throttle=0.59, steer=steer)
    session.run(1)
    yaw_before = car.get_transform().rotation.yaw
    session.world.tick()
    transform = car.get_transform()
    return {
        "y": transform.location.y,
        "yaw": transform.rotation.yaw,
        "yawStep": transform.rotation.yaw - yaw_before,
        "yawRate": car.get_angular_velocity().z,
        "rightSideRise": transform.get_right_vector().z,
        "velocity": xyz(car.get_velocity()),
        "acceleration": car.get_acceleration().length(),
        "wheels": _wheel_angles(car),
    }


def steer_at_rest(session, steer):
    car = _car(session)
    session.drive(car, steer=steer, brake=1.0)
    angles = []
    for _ in range(10):
        session.world.tick()
        angles.append(_wheel_angles(car))
    return angles


def pull_away(session, ticks, **control):
    car = _car(session)
    session.apply(command.ApplyVehicleControl(car, carla.VehicleControl(**control)))
    speeds = _speeds(session, car, ticks)
    return {"speeds": speeds, "gear": car.get_control().gear}


def coast(session):
    car = _car(session)
    session.drive(car)
    session.launch([car], 24.0)
    session.run(0.4)
    return {
        "speed": car.get_velocity().x,
        "acceleration": car.get_acceleration().x,
        "pitch": car.get_transform().rotation.pitch,
    }


def inject(session):
    """Gives 25 m/s once to a car at rest, and to one whose wheels and engine already turn."""
    cold, warm = _car(session), session.spawn(at(y=5))
    session.drive(warm, throttle=0.6)
    session.launch([warm], 25.0)
    session.drive(cold, throttle=0.6)
    session.apply(command.ApplyTargetVelocity(cold, carla.Vector3D(25)))
    session.world.tick()
    spike = cold.get_acceleration().x
    session.run(1)
    return {"spike": spike, "cold": cold.get_velocity().x, "warm": warm.get_velocity().x}


def constant_velocity(session):
    car = _car(session, at(z=3, yaw=90))
    car.enable_constant_velocity(carla.Vector3D(10))
    session.drive(car, brake=1.0)
    session.run(1)
    held = {"velocity": xyz(car.get_velocity()), "z": car.get_location().z}
    car.disable_constant_velocity()
    session.run(5)
    return {"held": held, "released": xyz(car.get_velocity())}


def drop(session):
    car = _car(session, at(z=3))
    unseen = xyz(car.get_location())
    heights = []
    for _ in range(20):
        session.world.tick()
        heights.append(car.get_location().z)
    return {"unseen": unseen, "heights": heights}


def held_throttle(session, sticky):
    car = _car(session, sticky_control=sticky)
    session.drive(car, throttle=1.0)
    session.run(1)
    return {"throttle": car.get_control().throttle, "speed": car.get_velocity().x}


def teleport(session, physics):
    car = _car(session)
    car.set_simulate_physics(physics)
    session.launch([car], 10.0)
    session.apply(command.ApplyTransform(car, at(x=5000.0001)))
    session.world.tick()
    return {"x": car.get_location().x, "speed": car.get_velocity().x}


def read_physics_while_off(session, timeout=20.0):
    car = _car(session)
    car.set_simulate_physics(False)
    session.client.set_timeout(timeout)
    return [error_of(car.get_physics_control), error_of(session.client.get_server_version)]


def describe(session):
    car = _car(session, at(x=100, yaw=90))
    physics = car.get_physics_control()
    session.drive(car, throttle=1.0, steer=0.1)
    session.run(3 * DT)
    angle = _wheel_angles(car)[1]
    session.drive(car, throttle=1.0)
    session.run(1)
    return {
        "mass": physics.mass,
        "maxSteer": physics.wheels[0].max_steer_angle,
        "frontLeft": xyz(physics.wheels[0].position),
        "boxCentre": xyz(car.bounding_box.location),
        "angle": angle,
        "acceleration": car.get_acceleration().length(),
    }


def fleet(session):
    """Every vehicle of the library through a launch, a bend and a stop."""
    session.synchronous()
    names = [each.id for each in session.world.get_blueprint_library().filter("vehicle.*")]
    cars = [session.spawn(at(y=200.0 * index), name) for index, name in enumerate(names)]
    results = {name: [] for name in names}
    for pedals in ({"throttle": 0.7}, {"throttle": 0.6, "steer": 0.03}, {"brake": 1.0}):
        for car in cars:
            session.drive(car, **pedals)
        session.run(5)
        for car in cars:
            results[car.type_id].append([car.get_velocity().length(), car.get_angular_velocity().z])
    return results


def pedal_sweeps(session, pedals):
    """For each [throttle, brake], [speed, acceleration] at every tick of two ramps.

    As in the measurement of the real car, one starts at rest and the other after full throttle
    up to 27 m/s, and ticks below 0.3 m/s do not count.
    """
    session.synchronous()
    cars = [session.spawn(at(y=5.0 * index)) for index in range(2 * len(pedals))]
    for car in cars[: len(pedals)]:
        session.drive(car, throttle=1.0)
    while cars[0].get_velocity().x < 27:
        session.world.tick()
    for car, (throttle, brake) in zip(cars, 2 * pedals):
        session.drive(car, throttle=throttle, brake=brake)
    sweeps = [[] for _ in pedals]
    for _ in range(round(20 / DT)):
        session.world.tick()
        for index, car in enumerate(cars):
            speed, acceleration = car.get_velocity().x, car.get_acceleration().x
            before = speed - acceleration * DT
            if min(before, speed) > 0.3:
                sweeps[index % len(pedals)].append([(before + speed) / 2, acceleration])
    return sweeps
