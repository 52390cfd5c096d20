"""Keeps the edges round the ego full, and the rest empty, so that a long road costs no more.

An edge that comes into the window is filled at the flow's density. One that no edge in the window leads to
is fed at the flow's rate. A vehicle that leaves the window is removed.
"""

from __future__ import annotations

import math
import random
from typing import Any, Sequence

import libsumo

from .fleet import KINDS
from .network import Edge, Network

ROUTE_AHEAD = 2000.0  # m; a driver knows its way at least this far, unless the road ends
MOST_ROUTE_EDGES = 100
PER_LANE_CHANGE = 300.0  # m that a new vehicle is given for each lane that its route makes it cross
LAST_CHANCE = 4.0  # s before a fork, for each lane that is still to be crossed
LEAST_ROOM = 40.0  # m, likewise
MERGING = 2.5  # by this a driver on an entry lane divides the gaps that it needs
SETTLED = 25.0  # s after which a vehicle has slowed from its first speed to that of the traffic
PACE = 0.85  # the traffic's speed over the limit, until it has been measured
SLOWEST_PACE = 0.7  # or a jam would be filled ever more densely
HYSTERESIS = 20.0  # m, or an ego that stands at the window's limit would have an edge filled again and again
JITTER = 0.3  # of the mean gap, to each side


def _is_too_late(name: str, lane: int) -> bool:
    """Whether a driver has missed its turning. SUMO's would stop in the traffic rather than drive on."""
    _, usable, _, to_cross, *_ = libsumo.vehicle.getBestLanes(name)[lane]
    needed = abs(to_cross) * max(LAST_CHANCE * libsumo.vehicle.getSpeed(name), LEAST_ROOM)
    return bool(to_cross != 0 and usable - libsumo.vehicle.getLanePosition(name) < needed)


class Demand:
    def __init__(self, network: Network, request: dict[str, Any]) -> None:
        self._network = network
        self._window = request["window"]
        self._step = request["step"]
        self._random = random.Random(request["seed"])
        total = sum(request["mix"].values())
        # In a fixed order, so that the order of a file's keys does not matter.
        self._mix = {name: request["mix"].get(name, 0) / total for name in KINDS}
        self._heavy = sum(share for name, share in self._mix.items() if KINDS[name].heavy)
        self._cells: dict[tuple[int, int], list[Edge]] = {}
        for edge in network.edges:
            self._cells.setdefault(self._cell(edge.shape[0]), []).append(edge)
        self._active: dict[Edge, None] = {}
        self._waits: dict[tuple[Edge, int], float] = {}
        """For each lane that is fed, the time until its next vehicle."""
        self._count = 0
        self._pace = PACE

    def follow(self, centre: Sequence[float], vehicles: Sequence[str]) -> None:
        """Moves the window, and looks after the routes of the vehicles in it."""
        column, row = self._cell(centre)
        before = self._active
        self._active = {
            edge: None
            for cell in [(column + i, row + j) for i in (-1, 0, 1) for j in (-1, 0, 1)]
            for edge in self._cells.get(cell, ())
            if math.dist(edge.shape[0][:2], centre) < self._window - (0 if edge in before else HYSTERESIS)
        }
        paces = [pace for name in vehicles if (pace := self._tend(name)) is not None]
        if paces:
            self._pace = min(1.0, max(SLOWEST_PACE, sum(paces) / len(paces)))
        for edge in self._active:
            if edge not in before:
                self._fill(edge)
        self._waits = {
            (edge, lane): self._waits.get((edge, lane), self._random.random() / flow)
            for edge in self._active
            if not any(earlier in self._active for earlier in edge.backward)
            for lane, flow in enumerate(edge.flows)
            if flow > 0
        }

    def feed(self) -> None:
        """Call it once a step."""
        for edge, lane in self._waits:
            self._waits[edge, lane] -= self._step
            if self._waits[edge, lane] <= 0:
                self._waits[edge, lane] += (1 + self._random.uniform(-JITTER, JITTER)) / edge.flows[lane]
                self._add(edge, lane, 0)

    def _cell(self, point: Sequence[float]) -> tuple[int, int]:
        return int(point[0] // self._window), int(point[1] // self._window)

    def _tend(self, name: str) -> float | None:
        """Returns the vehicle's speed over the limit, if it stays and has settled."""
        named = self._network.named
        route = libsumo.vehicle.getRoute(name)[libsumo.vehicle.getRouteIndex(name) :]
        edge, last = named[route[0]], named[route[-1]]
        if edge not in self._active:
            libsumo.vehicle.remove(name)
            return None
        is_short = len(route) < MOST_ROUTE_EDGES and sum(named[each].length for each in route) < ROUTE_AHEAD
        if libsumo.vehicle.getRoadID(name) == edge.name:
            lane = libsumo.vehicle.getLaneIndex(name)
            # With SUMO's usual gaps they stop at the end of an entry lane, and the whole road stops for them.
            is_merging = edge.ramps[lane] and libsumo.vehicle.getBestLanes(name)[lane][3] != 0
            libsumo.vehicle.setParameter(
                name, "laneChangeModel.lcAssertive", str(MERGING if is_merging else 1)
            )
            if _is_too_late(name, lane):
                libsumo.vehicle.setRoute(name, self._walk(edge, lane, -edge.length - PER_LANE_CHANGE))
            elif is_short and last.onward:
                libsumo.vehicle.setRoute(name, [*route, *self._walk(last, 0, math.inf)[1:]])
        if libsumo.simulation.getTime() - libsumo.vehicle.getDeparture(name) < SETTLED:
            return None
        return float(libsumo.vehicle.getSpeed(name)) / edge.speed

    def _fill(self, edge: Edge) -> None:
        for lane, flow in enumerate(edge.flows):
            if flow <= 0:
                continue
            expected = edge.length * flow / (self._pace * edge.speed)
            count = int(expected + self._random.random())
            # The foremost first, so that each finds the speed of its leader.
            for place in reversed(range(count)):
                share = (place + 0.5 + self._random.uniform(-JITTER, JITTER)) / count
                self._add(edge, lane, share * edge.length)

    def _kind(self, edge: Edge, lane: int) -> str:
        """Heavy vehicles keep to the lanes by the kerb, as far as their share allows."""
        heavy = self._heavy
        if not edge.ramps[lane]:
            heavy = heavy * edge.ramps.count(False) - edge.ramps[:lane].count(False)
        is_heavy = self._random.random() < heavy or self._heavy > 1 - 1e-9
        names = [name for name in KINDS if KINDS[name].heavy == is_heavy]
        return self._random.choices(names, [self._mix[name] for name in names])[0]

    def _add(self, edge: Edge, lane: int, position: float) -> None:
        self._count += 1
        kind = self._kind(edge, lane)
        name = f"sumo.{kind}.{self._count}"
        # SUMO keeps a named route for good, so all that start on an edge share one, and then get their own.
        libsumo.vehicle.add(
            name, edge.name, kind, departLane=str(lane), departPos=str(position), departSpeed="max"
        )
        libsumo.vehicle.setRoute(name, self._walk(edge, lane, -position))

    def _walk(self, edge: Edge, lane: int, room: float) -> list[str]:
        """A way on at random, by the flows. `room` is how far the driver has had to change lanes, m."""
        route, length = [edge.name], 0.0
        while edge.onward and length < 2 * ROUTE_AHEAD and len(route) < MOST_ROUTE_EDGES:
            length += edge.length
            room += edge.length
            nearest = {
                after: min(lanes, key=lambda each: abs(each - lane)) for after, lanes in edge.onward.items()
            }
            spare = max(room / PER_LANE_CHANGE, min(abs(each - lane) for each in nearest.values()))
            choices = [after for after, each in nearest.items() if abs(each - lane) <= spare]
            after = self._random.choices(choices, [sum(each.flows) + 1e-9 for each in choices])[0]
            edge, lane = after, edge.onward[after][nearest[after]]
            route.append(edge.name)
        return route
