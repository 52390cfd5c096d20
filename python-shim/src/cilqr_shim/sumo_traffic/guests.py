"""The ego and the scripted actors: vehicles that SUMO's drivers see, and that the bridge moves."""

from __future__ import annotations

import math
from typing import NamedTuple, Sequence

import libsumo

from .fleet import GUEST
from .network import Network

ANY_PLACE = 2  # moveToXY's keepRoute: exactly there, on whichever lane that is, or on none
LOOK_AHEAD = 200.0  # m of route, so that the drivers at the next junction see it coming

# The room that is made round a guest at the start.
HEADWAY = 1.0  # s
GENTLE = 1.5  # m/s²
LEAST_GAP = 5.0  # m
BESIDE = 0.5  # m


class Guest(NamedTuple):
    """Placed by the middle of its front bumper, as SUMO's vehicles are."""

    id: str
    x: float
    y: float
    heading: float
    speed: float
    length: float
    width: float


def heading_of(name: str) -> float:
    """SUMO's angles are degrees clockwise from north."""
    return math.radians(90 - float(libsumo.vehicle.getAngle(name)))


def _gap_needed(follower: float, leader: float) -> float:
    return LEAST_GAP + HEADWAY * follower + max(0.0, follower - leader) ** 2 / (2 * GENTLE)


class Guests:
    def __init__(self, network: Network) -> None:
        self._network = network
        self.names: dict[str, str] = {}
        """SUMO's name for each, since it allows fewer characters than a scenario does."""
        self._count = 0

    def place(self, guests: Sequence[Guest]) -> None:
        """They are there after the next step."""
        present = {guest.id for guest in guests}
        for gone in [each for each in self.names if each not in present]:
            libsumo.vehicle.remove(self.names.pop(gone))
        for guest in guests:
            name = self.names.get(guest.id) or self._admit(guest)
            angle = (90 - math.degrees(guest.heading)) % 360
            libsumo.vehicle.moveToXY(name, "", -1, guest.x, guest.y, angle, ANY_PLACE)

    def settle(self, guests: Sequence[Guest]) -> None:
        """After the step. SUMO has guessed their speeds from the distance, and held them to its limit."""
        for guest in guests:
            name = self.names[guest.id]
            libsumo.vehicle.setPreviousSpeed(name, guest.speed, 0)
            self._route_on(name)

    def make_room(self, guest: Guest, vehicles: Sequence[str]) -> None:
        """Removes the vehicles that would start in a guest's way, or have it in theirs."""
        cos, sin = math.cos(guest.heading), math.sin(guest.heading)
        for other in vehicles:
            x, y = libsumo.vehicle.getPosition(other)
            turn = math.remainder(heading_of(other) - guest.heading, math.tau)
            ahead, left = (x - guest.x) * cos + (y - guest.y) * sin, (y - guest.y) * cos - (x - guest.x) * sin
            speed, length = libsumo.vehicle.getSpeed(other), libsumo.vehicle.getLength(other)
            if abs(turn) > math.pi / 3:
                # It crosses, or comes the other way.
                is_near = math.hypot(ahead, left) < guest.length + length + LEAST_GAP
            else:
                # On an arc, the chord between two cars in one lane halves the angle between their headings.
                across = abs(left * math.cos(turn / 2) - ahead * math.sin(turn / 2))
                reach = (guest.width + libsumo.vehicle.getWidth(other)) / 2 + BESIDE
                reach += 2 * HEADWAY * abs(libsumo.vehicle.getLateralSpeed(other))
                gap = math.hypot(ahead, left) - (length if ahead > 0 else guest.length)
                needed = _gap_needed(guest.speed, speed) if ahead > 0 else _gap_needed(speed, guest.speed)
                is_near = across < reach and gap < needed
            if is_near:
                libsumo.vehicle.remove(other)

    def _admit(self, guest: Guest) -> str:
        self._count += 1
        name = self.names[guest.id] = f"guest.{self._count}"
        libsumo.vehicle.add(name, self._network.edges[0].name, GUEST)
        libsumo.vehicle.setLength(name, guest.length)
        libsumo.vehicle.setWidth(name, guest.width)
        libsumo.vehicle.setLaneChangeMode(name, 0)
        if self._count > 1:
            # SUMO's drivers let in a guest whose lane ends. Only the ego will take that up.
            libsumo.vehicle.setParameter(name, "laneChangeModel.lcStrategic", "-1")
        return name

    def _route_on(self, name: str) -> None:
        """SUMO is not told where a guest is going, so its drivers expect it to go straight on."""
        edge = self._network.named.get(libsumo.vehicle.getRoadID(name))
        if edge is None or not libsumo.vehicle.getLaneID(name):
            return
        route, length = [edge.name], 0.0
        while edge.onward and length < LOOK_AHEAD:
            edge = min(edge.onward, key=edge.turn_to)
            route.append(edge.name)
            length += edge.length
        if list(libsumo.vehicle.getRoute(name)[libsumo.vehicle.getRouteIndex(name) :]) != route:
            libsumo.vehicle.setRoute(name, route)
