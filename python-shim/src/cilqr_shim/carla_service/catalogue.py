"""Chooses blueprints by size. CARLA tells a size only of a spawned actor, so each is tried once."""

from __future__ import annotations

from typing import Iterable

import carla

from ..link.messages import RequestError
from .footprint import Footprint
from .handedness import Body, Pose, body_of, to_transform
from .server import Server

PREFIXES = {"vehicle": "vehicle.", "pedestrian": "walker.pedestrian.", "object": "static.prop."}
STAGING_HEIGHT = 200.0  # m above the ego, where nothing blocks a spawn
STAGING_SPACING = 15.0  # m
WIDTH_WEIGHT = 3.0  # a lane leaves less room sideways than ahead

_measured: dict[tuple[str, str], Body] = {}  # by server and blueprint; outlives a run


class Catalogue:
    def __init__(self, server: Server, footprint: Footprint) -> None:
        self._server = server
        self._footprint = footprint
        self._library = server.world.get_blueprint_library()
        self._bodies: dict[str, dict[str, Body]] = {}

    def blueprint(self, name: str, role: str) -> carla.ActorBlueprint:
        try:
            blueprint = self._library.find(name)
        except IndexError:
            vehicles = ", ".join(self._names("vehicle"))
            raise RequestError(f'CARLA has no blueprint "{name}". Its vehicles are {vehicles}.') from None
        if blueprint.has_attribute("role_name"):
            blueprint.set_attribute("role_name", role)
        return blueprint

    def nearest(self, kind: str, length: float, width: float, above: Pose) -> tuple[str, Body]:
        if kind not in self._bodies:
            self._bodies[kind] = self._measure(self._names(kind), above)
        if not self._bodies[kind]:
            raise RequestError(f"CARLA could spawn no {PREFIXES[kind]}* for the scenario's {kind}.")
        return min(
            self._bodies[kind].items(),
            key=lambda item: abs(item[1].length - length) + WIDTH_WEIGHT * abs(item[1].width - width),
        )

    def stage(self, names: Iterable[str], above: Pose) -> list[carla.command.Response]:
        """Spawns in a column in the sky, to be moved or destroyed before the next tick."""
        commands = []
        for index, name in enumerate(names):
            pose = above._replace(z=above.z + STAGING_HEIGHT + index * STAGING_SPACING)
            blueprint = self.blueprint(name, self._footprint.mark)
            commands.append(carla.command.SpawnActor(blueprint, to_transform(pose, Body())))
        responses = list(self._server.client.apply_batch_sync(commands))
        self._footprint.actors.update(response.actor_id for response in responses if not response.error)
        return responses

    def destroy(self, ids: list[int]) -> None:
        self._server.apply([carla.command.DestroyActor(actor) for actor in ids])
        self._footprint.actors.difference_update(ids)

    def _names(self, kind: str) -> list[str]:
        return sorted(blueprint.id for blueprint in self._library if blueprint.id.startswith(PREFIXES[kind]))

    def _measure(self, names: list[str], above: Pose) -> dict[str, Body]:
        address = self._server.address
        unknown = [name for name in names if (address, name) not in _measured]
        if unknown:
            ids = [response.actor_id for response in self.stage(unknown, above) if not response.error]
            for actor in self._server.world.get_actors(ids):
                _measured[address, actor.type_id] = body_of(actor)
            self.destroy(ids)
        bodies = {name: _measured.get((address, name), Body()) for name in names}
        return {name: body for name, body in bodies.items() if body.length > 0 and body.width > 0}
