"""SUMO's own driver in the ego's place. Arguments: a vehicle type, and the speed that it wants in m/s."""

from __future__ import annotations

import sys
from typing import Any, Sequence

import libsumo

from cilqr_shim.sumo_traffic.__main__ import serve
from cilqr_shim.sumo_traffic.guests import Guest
from cilqr_shim.sumo_traffic.world import World

PEER = "peer"
ROUTE_EDGES = 40  # ahead of it, at the most


class PeerWorld(World):
    def __init__(self, request: dict[str, Any]) -> None:
        super().__init__(request)
        self._limit = request["speed"]
        self._step = request["step"]
        self._has_entered = False

    def step(self, guests: Sequence[Guest]) -> dict[str, Any]:
        ego = guests[0]
        if not self._has_entered:
            self.make_room(guests)
            self._enter(ego)
        self._route_on()
        libsumo.simulationStep()
        seen = self.seen_from(PEER)
        return {**seen, "vehicles": [self.sample(PEER), *seen["vehicles"]]}

    def _enter(self, ego: Guest) -> None:
        edge, position, lane = libsumo.simulation.convertRoad(ego.x, ego.y)
        libsumo.vehicle.add(PEER, edge, sys.argv[1])
        libsumo.vehicle.setLength(PEER, ego.length)
        libsumo.vehicle.setWidth(PEER, ego.width)
        libsumo.vehicle.setSpeedFactor(PEER, float(sys.argv[2]) / self._limit)
        # The ego's place is that at the end of the step.
        libsumo.vehicle.moveTo(PEER, f"{edge}_{lane}", max(0, position - ego.speed * self._step))
        libsumo.vehicle.setPreviousSpeed(PEER, ego.speed, 0)
        self._has_entered = True

    def _route_on(self) -> None:
        """Straight on, like the ego."""
        route = list(libsumo.vehicle.getRoute(PEER)[libsumo.vehicle.getRouteIndex(PEER) :])
        if len(route) > ROUTE_EDGES / 2 or libsumo.vehicle.getRoadID(PEER) != route[0]:
            return
        edge = self.network.named[route[-1]]
        while edge.onward and len(route) < ROUTE_EDGES:
            edge = min(edge.onward, key=edge.turn_to)
            route.append(edge.name)
        libsumo.vehicle.setRoute(PEER, route)


serve(PeerWorld)
