"""A town's parked vehicles. They are meshes of the level and no actors, so no snapshot holds them."""

from __future__ import annotations

from math import cos, hypot, inf, sin, tan
from typing import Any, Iterable, NamedTuple

import carla

from ..link.messages import pack_table
from .handedness import Pose, Upright, point_of, upright_of, velocity_of
from .terrain import Terrain

LABELS = ("Car", "Truck", "Bus", "Motorcycle", "Bicycle")
LONGEST = 25.0  # m; a longer mesh is a whole car park, whose box may span the road
SAME_BODY = 0.15  # m by which the centre of a door or a wheel may lie outside its vehicle's body
SAME_LEVEL = 2.5  # m between a vehicle's underside and the road
LAG = 0.2  # s that the server may be ahead of the newest snapshot
RELIST = 500.0  # m; a large map loads its tiles as the ego comes near
RESELECT = 10.0  # m
SIGHT = 60.0  # m at rest
SIGHT_TIME = 5.0  # s at the ego's speed, on top
FARTHEST = 400.0  # m
TOUCHING = 8.0  # m from the ego's centre to a box that it may have hit some ticks ago


class Parked(NamedTuple):
    blueprint: str
    box: Upright


def _along_across(box: Upright, x: float, y: float) -> tuple[float, float]:
    c, s = cos(box.heading), sin(box.heading)
    return (x - box.x) * c + (y - box.y) * s, (y - box.y) * c - (x - box.x) * s


def _gap(box: Upright, x: float, y: float) -> float:
    along, across = _along_across(box, x, y)
    return hypot(max(0.0, abs(along) - box.length / 2), max(0.0, abs(across) - box.width / 2))


def _holds(box: Upright, x: float, y: float, z: float) -> bool:
    if abs(x - box.x) > box.length or not box.z - 1.0 < z < box.z + box.height + 1.0:
        return False
    return _gap(box, x, y) <= SAME_BODY


def _grown(box: Upright, part: Upright) -> Upright:
    """The box, as much longer and wider as it takes to cover the part."""
    along, across = _along_across(box, part.x, part.y)
    c, s = abs(cos(part.heading - box.heading)), abs(sin(part.heading - box.heading))
    ahead, aside = (part.length * c + part.width * s) / 2, (part.length * s + part.width * c) / 2
    back, front = min(-box.length / 2, along - ahead), max(box.length / 2, along + ahead)
    right, left = min(-box.width / 2, across - aside), max(box.width / 2, across + aside)
    along, across = (back + front) / 2, (right + left) / 2
    c, s = cos(box.heading), sin(box.heading)
    x, y = box.x + along * c - across * s, box.y + along * s + across * c
    return box._replace(x=x, y=y, length=front - back, width=left - right)


def vehicles_of(meshes: Iterable[Parked]) -> list[Parked]:
    """CARLA lists a vehicle's body, windows, doors and wheels one by one."""
    vehicles: list[Parked] = []
    for mesh in sorted(meshes, key=lambda mesh: -mesh.box.length * mesh.box.width):
        centre = mesh.box.x, mesh.box.y, mesh.box.z + mesh.box.height / 2
        index = next((index for index, whole in enumerate(vehicles) if _holds(whole.box, *centre)), None)
        if index is None:
            vehicles.append(mesh)
        else:
            vehicles[index] = vehicles[index]._replace(box=_grown(vehicles[index].box, mesh.box))
    return vehicles


def _meshes(world: carla.World, ego: Pose) -> list[Parked]:
    """Not by `get_environment_objects`, whose boxes are not in the world's axes on a large map."""
    meshes: list[Parked] = []
    for name in LABELS:
        label = getattr(carla.CityObjectLabel, name)
        before = world.get_snapshot()
        boxes = [
            box
            for box in map(upright_of, world.get_level_bbs(label))
            if 0 < box.width <= box.length < LONGEST
            and hypot(box.x - ego.x, box.y - ego.y) < RELIST + FARTHEST
        ]
        spawned = _tracks(world, before, int(label)) if boxes else []
        meshes += (
            Parked(f"static.{name.lower()}", box)
            for box in boxes
            if not any(_holds(box, *at) for at in spawned)
        )
    return meshes


def _tracks(world: carla.World, before: carla.WorldSnapshot, label: int) -> list[tuple[float, float, float]]:
    """Where the actors with this label were while the list was made. On 0.9.15 a box names no actor."""
    after = world.get_snapshot()
    lag = 0.0 if before.frame == after.frame and world.get_settings().synchronous_mode else LAG
    points: list[tuple[float, float, float]] = []
    for actor in world.get_actors():
        if not (actor.type_id.startswith("vehicle.") or label in actor.semantic_tags):
            continue
        last = after.find(actor.id) or before.find(actor.id)
        if last is None:
            continue
        x, y, z = point_of((before.find(actor.id) or last).get_transform().location)
        (last_x, last_y, last_z), (vx, vy) = point_of(last.get_transform().location), velocity_of(last)
        dx, dy, dz = last_x + vx * lag - x, last_y + vy * lag - y, last_z - z
        steps = min(int(hypot(dx, dy)), 100)  # about a metre each
        shares = (step / (steps or 1) for step in range(steps + 1))
        points += [(x + share * dx, y + share * dy, z + share * dz) for share in shares]
    return points


class Scenery:
    """Adds the parked vehicles near the ego to each frame, as standing actors with ids below zero."""

    def __init__(self, world: carla.World, terrain: Terrain) -> None:
        self._world = world
        self._terrain = terrain
        self._listed_at = self._selected_at = (inf, inf)
        self._parked: list[Parked] = []
        self._ids: dict[tuple[int, ...], int] = {}
        self._near: dict[int, Parked] = {}
        self._rows = b""

    def list_around(self, ego: Pose) -> None:
        self._parked = vehicles_of(_meshes(self._world, ego))
        self._listed_at = ego.x, ego.y

    def add_to(self, frame: dict[str, Any], ego: Pose) -> None:
        if hypot(ego.x - self._selected_at[0], ego.y - self._selected_at[1]) > RESELECT:
            frame["appeared"] += self._select(ego, hypot(frame["ego"]["vx"], frame["ego"]["vy"]))
        frame["actors"] += self._rows
        for contact in frame["contacts"]:
            if contact["id"] == 0:
                contact["id"] = self._touched(contact["blueprint"], ego)

    def _select(self, ego: Pose, speed: float) -> list[object]:
        """Returns a description of each vehicle that is near for the first time."""
        if hypot(ego.x - self._listed_at[0], ego.y - self._listed_at[1]) > RELIST:
            self.list_around(ego)
        self._selected_at = ego.x, ego.y
        sight = min(SIGHT + SIGHT_TIME * speed, FARTHEST)
        newcomers: list[object] = []
        self._near = {}
        for parked in self._parked:
            blueprint, box = parked
            if hypot(box.x - ego.x, box.y - ego.y) > sight or not self._is_level_with(box, ego):
                continue
            place = round(box.x), round(box.y), round(box.z)
            if place not in self._ids:
                self._ids[place] = -1 - len(self._ids)
                size = {"length": box.length, "width": box.width}
                newcomers.append(
                    {"id": self._ids[place], "key": None, "blueprint": blueprint, "kind": "vehicle", **size}
                )
            self._near[self._ids[place]] = parked
        self._rows = pack_table(
            (key, box.x, box.y, box.heading, 0, 0) for key, (_, box) in self._near.items()
        )
        return newcomers

    def _is_level_with(self, box: Upright, ego: Pose) -> bool:
        """Of the roads above one another at the box, the ego's is the one nearest to the ego's own slope."""
        ahead = (box.x - ego.x) * cos(ego.heading) + (box.y - ego.y) * sin(ego.heading)
        road, _ = self._terrain.under(box.x, box.y, ego.heading, ego.z + ahead * tan(ego.pitch))
        return abs(box.z - road) < SAME_LEVEL

    def _touched(self, blueprint: str, ego: Pose) -> int:
        """The sensor gives all scenery the id 0, and tells only its label, without a final s."""
        near = self._near.items()
        gaps = ((_gap(box, ego.x, ego.y), key) for key, (name, box) in near if name.rstrip("s") == blueprint)
        gap, key = min(gaps, default=(inf, 0))
        return key if gap < TOUCHING else 0
