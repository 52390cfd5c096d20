"""The scenario's scripted actors: without physics, and moved to where the bridge says."""

from __future__ import annotations

from typing import NamedTuple, Sequence

import carla

from ..link.messages import ProtocolError, RequestError
from .catalogue import STAGING_HEIGHT, Catalogue
from .handedness import Body, Placement, Pose
from .terrain import Terrain


class Arrival(NamedTuple):
    key: int
    kind: str
    length: float
    width: float


class Puppet:
    def __init__(self, actor: int, body: Body, height: float) -> None:
        self.id = actor
        self.height = height
        self.command = carla.command.ApplyTransform(actor, carla.Transform())
        self.placement = Placement(self.command.transform, body)


class Traffic:
    def __init__(self, catalogue: Catalogue, terrain: Terrain) -> None:
        self._catalogue = catalogue
        self._terrain = terrain
        self._puppets: dict[float, Puppet] = {}

    def key_of(self, actor: int) -> float | None:
        return next((key for key, puppet in self._puppets.items() if puppet.id == actor), None)

    def admit(self, arrivals: Sequence[Arrival], ego: Pose) -> list[object]:
        """Spawns the newcomers, and returns the commands that take their physics away."""
        chosen = [self._catalogue.nearest(kind, length, width, ego) for _, kind, length, width in arrivals]
        responses = self._catalogue.stage((name for name, _ in chosen), ego)
        for arrival, (name, body), response in zip(arrivals, chosen, responses):
            if response.error:
                raise RequestError(f"CARLA could not spawn a {name} for the traffic: {response.error}")
            self._puppets[arrival.key] = Puppet(response.actor_id, body, ego.z)
        return [carla.command.SetSimulatePhysics(response.actor_id, False) for response in responses]

    def move(self, rows: Sequence[tuple[float, ...]]) -> list[object]:
        """The commands for rows of key, x, y and heading. An actor without a row is destroyed."""
        gone = self._puppets.keys() - {row[0] for row in rows}
        if gone:
            self._catalogue.destroy([self._puppets.pop(key).id for key in gone])
        commands: list[object] = []
        for key, x, y, heading in rows:
            puppet = self._puppets.get(key)
            if puppet is None:
                raise ProtocolError(f"traffic names {key:g}, which never arrived")
            puppet.height, pitch = self._terrain.under(x, y, heading, puppet.height)
            puppet.placement.set(x, y, puppet.height, heading, pitch)
            commands.append(puppet.command)
        return commands

    def is_placed_in(self, snapshot: carla.WorldSnapshot) -> bool:
        """Whether every actor is there, and has come down from its spawn above the ego."""
        for puppet in self._puppets.values():
            state = snapshot.find(puppet.id)
            if state is None or state.get_transform().location.z > puppet.height + STAGING_HEIGHT / 2:
                return False
        return True
