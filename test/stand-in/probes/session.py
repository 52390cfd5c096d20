"""Runs one probe through the real client: session.py PORT MODULE.FUNCTION JSON_ARGUMENTS."""

import importlib
import json
import sys

import carla

DT = 0.05
MODEL_3 = "vehicle.tesla.model3"


def at(x=0.0, y=0.0, z=0.0, yaw=0.0):
    return carla.Transform(carla.Location(x, y, z), carla.Rotation(yaw=yaw))


def xyz(vector):
    return [vector.x, vector.y, vector.z]


def error_of(call):
    try:
        call()
    except RuntimeError as error:
        return str(error)
    return None


class Session:
    def __init__(self, port):
        self.port = port
        self.client = carla.Client("127.0.0.1", port, worker_threads=1)
        self.client.set_timeout(20.0)
        self.world = self.client.get_world()

    def synchronous(self):
        self.world.apply_settings(carla.WorldSettings(True, False, DT))
        self.world.tick()

    def blueprint(self, name=MODEL_3, **attributes):
        blueprint = self.world.get_blueprint_library().find(name)
        for key, value in attributes.items():
            blueprint.set_attribute(key, value)
        return blueprint

    def spawn(self, transform=None, name=MODEL_3, **attributes):
        return self.world.spawn_actor(self.blueprint(name, **attributes), transform or at())

    def apply(self, *commands):
        for response in self.client.apply_batch_sync(commands):
            if response.error:
                raise RuntimeError(response.error)

    def drive(self, car, **pedals):
        """Applies a control in first gear."""
        control = carla.VehicleControl(manual_gear_shift=True, gear=1, **pedals)
        self.apply(carla.command.ApplyVehicleControl(car, control))

    def run(self, seconds):
        for _ in range(round(seconds / DT)):
            self.world.tick()

    def launch(self, cars, speed):
        """Injects a speed along x until the wheels and the engine have caught up with it."""
        velocity = carla.Vector3D(speed)
        for _ in range(30):
            self.apply(*(carla.command.ApplyTargetVelocity(car, velocity) for car in cars))
            self.world.tick()


if __name__ == "__main__":
    port, name, arguments = sys.argv[1:]
    module, function = name.split(".")
    probe = getattr(importlib.import_module(module), function)
    session = Session(int(port))
    print(json.dumps(probe(session, **json.loads(arguments))), flush=True)
    del session  # A client that outlives the interpreter aborts it.
