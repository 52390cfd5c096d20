"""Reads every road user out of a snapshot, whoever spawned it."""

from __future__ import annotations

from dataclasses import dataclass
from math import hypot, isfinite
from typing import Callable, Mapping

import carla

from .catalogue import PREFIXES
from .handedness import Body, Pose, body_of, planar_pose, velocity_of

HEADROOM = 4.0  # m; an actor further above or below the ego is on another level, or parked under the map
STEEPEST_GRADE = 0.15
FASTEST = 100.0  # m/s; a longer step is a jump, not a motion
TWO_WHEELER = Body(length=2.2, width=0.9)  # stands in where CARLA gives a side of a vehicle's box as zero


@dataclass
class Member:
    body: Body
    scripted: bool
    last_seen: tuple[float, float, float] | None = None  # x, y, time


class ActorRegistry:
    def __init__(self, world: carla.World, ego: int, key_of: Callable[[int], float | None]) -> None:
        self._world = world
        self._key_of = key_of
        self._members: dict[int, Member | None] = {ego: None}  # None for what is no road user
        self._newcomers: list[object] = []
        self._entries = 0

    def register(self, snapshot: carla.WorldSnapshot) -> list[tuple[int, carla.ActorSnapshot]]:
        """The snapshot's actors by id. On 0.9.16, the box of each new road user costs a call to CARLA."""
        states = [(state.id, state) for state in snapshot]
        unknown = [actor for actor, _ in states if actor not in self._members]
        if unknown:
            self._members.update(dict.fromkeys(unknown))
            self._newcomers += filter(None, map(self._describe, self._world.get_actors(unknown)))
        return states

    def show_managed(self, vehicle: carla.Vehicle, is_shown: bool) -> None:
        """A vehicle of the Traffic Manager's is a new road user each time that it enters the road."""
        self._members[vehicle.id] = None
        if is_shown and (description := self._describe(vehicle)):
            self._entries += 1
            self._newcomers.append({**description, "managed": self._entries})

    def take_newcomers(self) -> list[object]:
        """A description of each road user that was registered since the last call."""
        newcomers, self._newcomers = self._newcomers, []
        return newcomers

    def rows(
        self,
        states: list[tuple[int, carla.ActorSnapshot]],
        time: float,
        ego: Pose,
        known: Mapping[int, tuple[float, ...]],
    ) -> list[tuple[float, ...]]:
        """id, x, y, heading, vx, vy. The velocity of a scripted actor is the bridge's to fill in.

        Reading a pose costs more than all else that is done for an actor, so `known` rows are not read.
        """
        rows: list[tuple[float, ...]] = []
        for actor, state in states:
            member = self._members[actor]
            if member is None:
                continue
            if actor in known:
                rows.append(known[actor])
                continue
            transform = state.get_transform()
            x, y, heading = planar_pose(transform, member.body)
            if member.scripted:
                rows.append((actor, x, y, heading, 0.0, 0.0))
            elif abs(transform.location.z - ego.z) < HEADROOM + STEEPEST_GRADE * hypot(x - ego.x, y - ego.y):
                rows.append((actor, x, y, heading, *_velocity(state, member, x, y, time)))
        return rows

    def _describe(self, actor: carla.Actor) -> dict[str, object] | None:
        kind = next((kind for kind, prefix in PREFIXES.items() if actor.type_id.startswith(prefix)), None)
        if kind is None:
            return None
        body, key = body_of(actor), self._key_of(actor.id)
        if not all(map(isfinite, body)):
            return None  # A prop without a visible mesh has an infinite box.
        if kind == "vehicle":
            body = body._replace(
                length=body.length or TWO_WHEELER.length, width=body.width or TWO_WHEELER.width
            )
        self._members[actor.id] = Member(body, scripted=key is not None)
        size = {"length": body.length, "width": body.width}
        return {"id": actor.id, "key": key, "blueprint": actor.type_id, "kind": kind, **size}


def _velocity(
    state: carla.ActorSnapshot, member: Member, x: float, y: float, time: float
) -> tuple[float, float]:
    """CARLA reports exactly zero for an actor that is moved without physics; then the steps tell."""
    before, member.last_seen = member.last_seen, (x, y, time)
    reported = velocity_of(state)
    if reported != (0.0, 0.0) or before is None:
        return reported
    vx, vy = (x - before[0]) / (time - before[2]), (y - before[1]) / (time - before[2])
    return (vx, vy) if hypot(vx, vy) < FASTEST else reported
