"""The Traffic Manager's vehicles. One that is out of range waits in the sky until the bridge has a place."""

from __future__ import annotations

import random
from dataclasses import dataclass
from math import cos, hypot
from typing import Any, Callable, Iterator, Sequence

import carla

from ..link.messages import RequestError
from .catalogue import STAGING_HEIGHT, STAGING_SPACING, Catalogue
from .handedness import (
    Body,
    Command,
    Pose,
    body_of,
    planar_pose,
    pose_of,
    to_angular_velocity,
    to_control,
    to_location,
    to_transform,
    to_velocity,
)
from .server import Server
from .terrain import Terrain
from .traffic_manager import Management, TrafficManager

LIFT = 0.1  # m
HOLD = 1.0  # s for which a speed is imposed, until wheels and engine have caught up
LOW_SPEED = 8.0  # m/s, for first gear
FALLING = 10.0  # m/s
NEAREST_LANE = 1.0  # m
ALIGNED = 0.9  # cosine
ROLLING = Command(throttle=0.5, brake=0.0, steer=0.0)


@dataclass
class Member:
    vehicle: carla.Vehicle
    body: Body
    top_gear: int  # from which a gearbox finds its own gently
    is_driving: bool = False
    desired_speed: float | None = None  # until the Traffic Manager has been told
    held_speed: float = 0.0
    held_for: float = 0.0  # s more


def _is_car(blueprint: carla.ActorBlueprint) -> bool:
    def fact(name: str) -> Any:
        return blueprint.get_attribute(name) if blueprint.has_attribute(name) else None

    base_type, wheels = fact("base_type"), fact("number_of_wheels")
    named = "" if base_type is None else base_type.as_str().lower()
    return named == "car" if named else wheels is not None and wheels.as_int() == 4


def ordinary_cars(world: carla.World, but: str) -> list[str]:
    """Another of the ego's own blueprint would share its tyres."""
    vehicles = world.get_blueprint_library().filter("vehicle.*")
    cars = sorted({each.id for each in vehicles if _is_car(each)} - {but})
    if not cars:
        raise RequestError(
            f"This CARLA has no car but the ego's own, {but}, to make traffic of. "
            "Add a blueprint whose base_type is car, or drop background.trafficManager."
        )
    return cars


class Crowd:
    def __init__(
        self,
        server: Server,
        catalogue: Catalogue,
        terrain: Terrain,
        manager: TrafficManager,
        blueprints: Sequence[str],
        management: Management,
        on_entry: Callable[[carla.Vehicle, bool], None],
    ) -> None:
        """`on_entry` hears of each vehicle that enters the road or leaves it."""
        self._server, self._catalogue, self._terrain, self._manager = server, catalogue, terrain, manager
        self._map = server.world.get_map()
        assert management.crowd
        self._blueprints, (self._size, self._radius) = blueprints, management.crowd
        self._random = random.Random(management.seed)
        self._on_entry = on_entry
        self._members: list[Member] = []

    def step(self, vacancies: Sequence[tuple[float, ...]], ego: Pose, dt: float) -> None:
        """Before each tick."""
        snapshot = self._server.world.get_snapshot()
        commands: list[object] = []
        for index, member in enumerate(self._members):
            state = snapshot.find(member.vehicle.id)
            if state is None:
                member.is_driving = False
            elif member.is_driving:
                commands += self._watch(member, index, state, ego, dt)
        places = list(self._on_the_map(vacancies, ego))
        if places:
            self._members = [each for each in self._members if snapshot.has_actor(each.vehicle.id)]
            self.recruit(ego)
        waiting = [member for member in self._members if not member.is_driving]
        for member, (pose, speed, desired) in zip(waiting, places):
            commands += self._enter(member, pose, speed, desired)
        if commands:
            # The Traffic Manager destroys a vehicle at a dead end, so a command may fail.
            self._server.client.apply_batch_sync(commands)

    def _watch(
        self, member: Member, index: int, state: carla.ActorSnapshot, ego: Pose, dt: float
    ) -> list[object]:
        actor, transform = member.vehicle.id, state.get_transform()
        if member.desired_speed is not None:
            # A tick late, or its first control would replace the one that engages the gear.
            self._manager.drive(member.vehicle, member.desired_speed)
            member.desired_speed = None
        x, y, _ = planar_pose(transform, member.body)
        # The Traffic Manager looks ahead by a vehicle's speed, and hangs on one that falls for long enough.
        if hypot(x - ego.x, y - ego.y) > self._radius or state.get_velocity().z < -FALLING:
            member.is_driving = False
            self._manager.release(member.vehicle)
            self._on_entry(member.vehicle, False)
            sky = Pose(x, y, ego.z + STAGING_HEIGHT + index * STAGING_SPACING, 0.0)
            return [
                carla.command.SetSimulatePhysics(actor, False),
                carla.command.ApplyTransform(actor, to_transform(sky, member.body)),
            ]
        if member.held_for <= 0:
            return []
        member.held_for -= dt
        velocity = to_velocity(pose_of(transform, member.body), member.held_speed)
        velocity.z = state.get_velocity().z
        return [carla.command.ApplyTargetVelocity(actor, velocity)]

    def _on_the_map(
        self, vacancies: Sequence[tuple[float, ...]], ego: Pose
    ) -> Iterator[tuple[Pose, float, float]]:
        for x, y, heading, speed, desired in vacancies:
            waypoint = self._map.get_waypoint(to_location(x, y, ego.z))
            if waypoint is None:
                continue
            lane = pose_of(waypoint.transform, Body())
            if hypot(lane.x - x, lane.y - y) < NEAREST_LANE and cos(lane.heading - heading) > ALIGNED:
                yield self._terrain.place(x, y, heading, ego.z), speed, desired

    def recruit(self, ego: Pose) -> None:
        """Spawns as many as are missing, to wait."""
        names = self._random.choices(self._blueprints, k=self._size - len(self._members))
        if not names:
            return
        responses = self._catalogue.stage(names, ego)
        ids = [response.actor_id for response in responses if not response.error]
        if not ids and not self._members:
            raise RequestError(f"CARLA could spawn no vehicle for the Traffic Manager: {responses[0].error}")
        vehicles = sorted(self._server.world.get_actors(ids), key=lambda vehicle: vehicle.id)
        self._members += [
            Member(vehicle, body_of(vehicle), len(vehicle.get_physics_control().forward_gears))
            for vehicle in vehicles
        ]
        for vehicle in vehicles:
            self._on_entry(vehicle, False)
        self._server.apply([carla.command.SetSimulatePhysics(actor, False) for actor in ids])

    def _enter(self, member: Member, pose: Pose, speed: float, desired: float) -> list[object]:
        actor = member.vehicle.id
        member.is_driving, member.held_speed, member.held_for = True, speed, HOLD
        member.desired_speed = desired
        self._on_entry(member.vehicle, True)
        return [
            carla.command.ApplyTransform(actor, to_transform(pose._replace(z=pose.z + LIFT), member.body)),
            carla.command.SetSimulatePhysics(actor, True),
            carla.command.ApplyTargetVelocity(actor, to_velocity(pose, speed)),
            carla.command.ApplyTargetAngularVelocity(actor, to_angular_velocity(0.0)),
            carla.command.ApplyVehicleControl(
                actor, to_control(ROLLING, gear=member.top_gear if speed > LOW_SPEED else 1)
            ),
        ]
