"""Experiments that no run can make, for `cilqr first-contact`. The bridge judges the figures."""

from __future__ import annotations

import time
from typing import Callable, Dict

import carla

from ..link.messages import Fields, RequestError
from .catalogue import Catalogue
from .clock import Clock
from .collisions import Collisions
from .footprint import Footprint
from .handedness import Body, Command, Pose, speed_of, to_control, to_transform, to_velocity
from .server import Server
from .tyres import Tyres, frictions_of, with_friction
from .warm_up import DROP, FALLEN

ROAD_END = 200.0  # m; the bridge's road for these is level, and runs along x from 0
START = Pose(50.0, 0.0, DROP, 0.0)
WET = 0.35
EVENT_WAIT = 0.2  # s for collision events, which trail their tick

Figures = Dict[str, float]


class Rig:
    def __init__(self, server: Server, clock: Clock, footprint: Footprint, blueprint: str) -> None:
        self.server = server
        self.footprint = footprint
        self.catalogue = Catalogue(server, footprint)
        self._clock = clock
        self._blueprint = blueprint

    def spawn(self, pose: Pose = START) -> carla.Vehicle:
        blueprint = self.catalogue.blueprint(self._blueprint, self.footprint.mark)
        car = self.server.world.spawn_actor(blueprint, to_transform(pose, Body()))
        self.footprint.actors.add(car.id)
        return car

    def standing_car(self) -> carla.Vehicle:
        car = self.spawn()
        if not self.has_stayed_up(car, self.run(1.5)):
            raise RequestError("A car finds no road to stand on.")
        return car

    def put(self, car: carla.Vehicle, pose: Pose) -> None:
        self.server.apply([carla.command.ApplyTransform(car.id, to_transform(pose, Body()))])

    def run(self, seconds: float = 0.0) -> carla.WorldSnapshot:
        """At least one tick."""
        for _ in range(round(seconds / self._clock.dt) - 1):
            self._clock.advance()
        return self._clock.advance()

    @staticmethod
    def has_stayed_up(car: carla.Vehicle, snapshot: carla.WorldSnapshot) -> bool:
        state = snapshot.find(car.id)
        return state is not None and state.get_transform().location.z > -FALLEN


def echo(rig: Rig) -> Figures:
    car = rig.standing_car()
    throttles = (0.125, 0.25, 0.375, 0.5)  # exact in float32
    echoed = 0
    for throttle in throttles:
        rig.server.apply([carla.command.ApplyVehicleControl(car.id, to_control(Command(throttle, 0.0, 0.0)))])
        rig.run()
        echoed += car.get_control().throttle == throttle
    return {"sent": len(throttles), "echoed": echoed}


def tyre_reset(rig: Rig) -> Figures:
    car = rig.standing_car()
    rig.server.apply([carla.command.ApplyVehiclePhysicsControl(car.id, with_friction(car, WET))])
    return _after_a_twin(rig, car)


def own_tyres(rig: Rig) -> Figures:
    car = rig.standing_car()
    Tyres(rig.server, rig.catalogue, car, WET).fit(START)
    return _after_a_twin(rig, car)


def _after_a_twin(rig: Rig, car: carla.Vehicle) -> Figures:
    before = max(frictions_of(car))
    rig.spawn(START._replace(x=START.x + 20))
    rig.run()
    return {"before": before, "after": max(frictions_of(car))}


def physics_control(rig: Rig) -> Figures:
    car = rig.standing_car()
    rig.server.apply([carla.command.ApplyTargetVelocity(car.id, to_velocity(START, 10.0))])
    before = speed_of(rig.run().find(car.id))
    rig.server.apply([carla.command.ApplyVehiclePhysicsControl(car.id, car.get_physics_control())])
    return {"before": before, "after": speed_of(rig.run().find(car.id))}


def collisions(rig: Rig) -> Figures:
    """A car is moved into one without physics, first with its own physics off and then with it on."""
    car = rig.standing_car()
    wall = rig.spawn(START._replace(x=START.x + 20, z=DROP))
    blueprint = rig.catalogue.blueprint("sensor.other.collision", rig.footprint.mark)
    sensor = rig.footprint.sensor = rig.server.world.spawn_actor(blueprint, carla.Transform(), attach_to=car)
    rig.footprint.actors.add(sensor.id)
    events = Collisions(sensor)

    def count_events() -> int:
        rig.run(2.0)
        time.sleep(EVENT_WAIT)
        return sum(hit.other == wall.id for hit in events.drain())

    rig.run(1.0)
    physics = carla.command.SetSimulatePhysics
    rig.server.apply([physics(wall.id, False), physics(car.id, False)])
    rig.put(car, START._replace(x=START.x + 18))
    without = count_events()
    rig.put(car, START._replace(x=START.x + 8))
    rig.server.apply([physics(car.id, True)])
    count_events()
    rig.server.apply([carla.command.ApplyTargetVelocity(car.id, to_velocity(START, 10.0))])
    return {"withoutPhysics": without, "withPhysics": count_events()}


def road_end(rig: Rig) -> Figures:
    rig.standing_car()
    before, beyond = (rig.spawn(START._replace(x=ROAD_END + offset)) for offset in (-10, 10))
    snapshot = rig.run(1.5)
    return {
        "before": int(rig.has_stayed_up(before, snapshot)),
        "beyond": int(rig.has_stayed_up(beyond, snapshot)),
    }


def bounds(rig: Rig) -> Figures:
    """Unreal looks at its bounds when a body moves, so both cars are left to fall."""
    near, far = rig.spawn(), rig.spawn(START._replace(x=START.x + 20))
    rig.run()
    rig.put(near, Pose(10_300.0, 0.0, 50.0, 0.0))
    rig.put(far, Pose(10_600.0, 0.0, 50.0, 0.0))
    snapshot = rig.run(0.5)
    return {"near": int(snapshot.has_actor(near.id)), "far": int(snapshot.has_actor(far.id))}


_PROBES: dict[str, Callable[[Rig], Figures]] = {
    probe.__name__: probe
    for probe in (echo, tyre_reset, own_tyres, physics_control, collisions, road_end, bounds)
}


def run_probe(server: Server, clock: Clock, footprint: Footprint, fields: Fields) -> Figures:
    probe = _PROBES[fields.choice("name", _PROBES)]
    clock.take()
    server.load_open_drive(fields.text("openDrive"))
    return probe(Rig(server, clock, footprint, fields.text("blueprint")))
