"""The scenario's scripted actors: without physics, and moved to where the bridge says."""

from __future__ import annotations

from math import cos, sin
from typing import NamedTuple, Sequence

import carla

from ..link.messages import ProtocolError, RequestError
from .catalogue import STAGING_HEIGHT, Catalogue
from .handedness import Body, Placement, Pose, to_angular_velocity, to_world_velocity
from .terrain import Terrain

HOVER = 0.3  # m, so that the wheels of a vehicle with physics have nothing to brake on


class Arrival(NamedTuple):
    key: int
    kind: str
    length: float
    width: float
    speed: float = 0.0


class Puppet:
    def __init__(self, actor: int, body: Body, height: float) -> None:
        self.id = actor
        self.height = height
        self.command = carla.command.ApplyTransform(actor, carla.Transform())
        self.placement = Placement(self.command.transform, body)


class Glider(Puppet):
    """Has physics, and covers each step at its true velocity: the Traffic Manager takes others to stand."""

    def __init__(self, actor: int, body: Body, height: float, speed: float, dt: float) -> None:
        super().__init__(actor, body, height)
        self._speed, self._dt = speed, dt
        self._last: tuple[float, float] | None = None

    def glide(self, x: float, y: float, heading: float, pitch: float) -> list[object]:
        step = self._speed * self._dt
        from_x, from_y = self._last or (x - step * cos(heading), y - step * sin(heading))
        self._last = x, y
        self.placement.set(from_x, from_y, self.height + HOVER, heading, pitch)
        velocity = to_world_velocity((x - from_x) / self._dt, (y - from_y) / self._dt)
        return [
            self.command,
            carla.command.ApplyTargetVelocity(self.id, velocity),
            carla.command.ApplyTargetAngularVelocity(self.id, to_angular_velocity(0.0)),
        ]


class Traffic:
    def __init__(self, catalogue: Catalogue, terrain: Terrain) -> None:
        self._catalogue = catalogue
        self._terrain = terrain
        self._puppets: dict[float, Puppet] = {}
        self.placed: dict[int, tuple[float, ...]] = {}  # by id, a frame's row for each that has no physics
        self.gliding_step: float | None = None  # s; set it to have vehicles glide

    def key_of(self, actor: int) -> float | None:
        return next((key for key, puppet in self._puppets.items() if puppet.id == actor), None)

    def admit(self, arrivals: Sequence[Arrival], ego: Pose) -> list[object]:
        """Spawns the newcomers, and returns the commands that keep them from falling."""
        chosen = [self._catalogue.nearest(each.kind, each.length, each.width, ego) for each in arrivals]
        responses = self._catalogue.stage((name for name, _ in chosen), ego)
        commands: list[object] = []
        for arrival, (name, body), response in zip(arrivals, chosen, responses):
            if response.error:
                raise RequestError(f"CARLA could not spawn a {name} for the traffic: {response.error}")
            actor = response.actor_id
            if self.gliding_step and arrival.kind == "vehicle":
                self._puppets[arrival.key] = Glider(actor, body, ego.z, arrival.speed, self.gliding_step)
                commands.append(carla.command.SetEnableGravity(actor, False))
            else:
                self._puppets[arrival.key] = Puppet(actor, body, ego.z)
                commands.append(carla.command.SetSimulatePhysics(actor, False))
        return commands

    def move(self, rows: Sequence[tuple[float, ...]]) -> list[object]:
        """The commands for rows of key, x, y and heading. An actor without a row is destroyed."""
        commands: list[object] = []
        self.placed = placed = {}
        for key, x, y, heading in rows:
            puppet = self._puppets.get(key)
            if puppet is None:
                raise ProtocolError(f"traffic names {key:g}, which never arrived")
            puppet.height, pitch = self._terrain.under(x, y, heading, puppet.height)
            if isinstance(puppet, Glider):
                commands += puppet.glide(x, y, heading, pitch)
            else:
                puppet.placement.set(x, y, puppet.height, heading, pitch)
                commands.append(puppet.command)
                placed[puppet.id] = puppet.id, x, y, heading, 0.0, 0.0
        if len(rows) < len(self._puppets):
            gone = self._puppets.keys() - {row[0] for row in rows}
            self._catalogue.destroy([self._puppets.pop(key).id for key in gone])
        return commands

    def is_placed_in(self, snapshot: carla.WorldSnapshot) -> bool:
        """Whether every actor is there, and has come down from its spawn above the ego."""
        for puppet in self._puppets.values():
            state = snapshot.find(puppet.id)
            if state is None or state.get_transform().location.z > puppet.height + STAGING_HEIGHT / 2:
                return False
        return True
