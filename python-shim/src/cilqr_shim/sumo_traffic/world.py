"""One run of SUMO, in this process."""

from __future__ import annotations

import math
import shutil
from pathlib import Path
from typing import Any, Sequence

import libsumo

from .demand import Demand
from .fleet import write_types
from .guests import Guest, Guests, heading_of
from .jams import let_in
from .net_file import write_net
from .network import Network

WARM_UP = 30.0  # s in which the first vehicles find their lanes and gaps
WINDOW_EVERY = 5  # steps
LINGER = 20.0  # m; a vehicle that is in sight stays so this much further
# The bridge's world is flat, so what passes over or under the ego is not reported.
HEADROOM = 3.0  # m
STEEPEST = 0.15


class World:
    def __init__(self, request: dict[str, Any]) -> None:
        self._sight = request["sight"]
        self.network = Network(request)
        self._load(request)
        self.version = libsumo.getVersion()[1].split()[-1]
        self.guests = Guests(self.network)
        self._demand = Demand(self.network, request)
        self._has_hills = len({round(z) for edge in self.network.edges for *_, z in edge.shape}) > 1
        self._in_sight: set[str] = set()
        self._centre = request["centre"]
        self._steps = 0
        for _ in range(round(WARM_UP / request["step"])):
            self.prepare()
            libsumo.simulationStep()

    def prepare(self) -> None:
        """What a step needs that does not wait for the guests, and so is done while the bridge is busy."""
        if self._steps % WINDOW_EVERY == 0:
            self._demand.follow(self._centre, self.vehicles())
            let_in(self.vehicles())
        self._demand.feed()
        self._steps += 1

    def step(self, guests: Sequence[Guest]) -> dict[str, Any]:
        if not self.guests.names:
            self.make_room(guests)
        ego = guests[0]
        self.guests.place(guests)
        libsumo.simulationStep()
        self.guests.settle(guests)
        return self.seen_from(self.guests.names[ego.id])

    def make_room(self, guests: Sequence[Guest]) -> None:
        libsumo.simulation.clearPending()
        for guest in guests:
            self.guests.make_room(guest, self.vehicles())

    def vehicles(self) -> list[str]:
        return [name for name in libsumo.vehicle.getIDList() if name.startswith("sumo.")]

    def seen_from(self, ego: str) -> dict[str, Any]:
        centre = self._centre = libsumo.vehicle.getPosition(ego)
        is_on_a_lane = libsumo.vehicle.getLaneID(ego) != ""
        height = self._height(ego) if self._has_hills and is_on_a_lane else None
        rows = []
        for name in self.vehicles():
            place = libsumo.vehicle.getPosition(name)
            distance = math.dist(place, centre)
            if distance > self._sight + (LINGER if name in self._in_sight else 0):
                continue
            if height is None or abs(self._height(name) - height) < HEADROOM + STEEPEST * distance:
                rows.append(self.sample(name))
        self._in_sight = {row[0] for row in rows}
        return {"vehicles": rows, "seen": is_on_a_lane}

    def sample(self, name: str) -> tuple[str, float, float, float, float, float, float]:
        vehicle = libsumo.vehicle
        x, y = vehicle.getPosition(name)
        return (
            name,
            x,
            y,
            heading_of(name),
            vehicle.getSpeed(name),
            vehicle.getLength(name),
            vehicle.getWidth(name),
        )

    def _height(self, name: str) -> float:
        """In a junction, that of the end of the edge before it."""
        edge = self.network.named[libsumo.vehicle.getRoute(name)[libsumo.vehicle.getRouteIndex(name)]]
        is_on_it = libsumo.vehicle.getRoadID(name) == edge.name
        return edge.height_at(libsumo.vehicle.getLanePosition(name) if is_on_it else math.inf)

    def _load(self, request: dict[str, Any]) -> None:
        folder = Path(request["folder"])
        folder.mkdir(mode=0o700)
        try:
            libsumo.start(
                [
                    "sumo",
                    f"--net-file={write_net(self.network, request['net'], folder)}",
                    f"--additional-files={write_types(folder)}",
                    f"--seed={request['seed'] % 2**31}",
                    f"--step-length={request['step']}",
                    "--step-method.ballistic",
                    # The sublane model, with one to a lane: lane changes take time, and a guest
                    # is seen in each lane that it reaches into.
                    f"--lateral-resolution={self.network.widest + 0.01}",
                    # Contacts are for the bridge to judge, and nothing may jump.
                    "--collision.action=none",
                    "--time-to-teleport=-1",
                    # A vehicle that finds no room in this time is dropped.
                    "--max-depart-delay=5",
                    "--eager-insert",
                    "--xml-validation=never",
                    "--no-step-log",
                    "--no-warnings",
                ]
            )
        finally:
            shutil.rmtree(folder, ignore_errors=True)
        for edge in self.network.edges:
            libsumo.route.add(edge.name, [edge.name])
