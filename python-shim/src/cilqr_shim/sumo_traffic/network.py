"""The bridge's lanes as a graph, with the flow and the speed limit of each edge."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any, Sequence

Shape = Sequence[Sequence[float]]

SLOWEST_BEND = 3.0  # m/s
SCRAP = 30.0  # m; a shorter road that joins no other is left empty


@dataclass(eq=False)
class Edge:
    name: str
    shape: Shape
    """Of its lane by the kerb, with heights."""
    flows: list[float]
    """Vehicles a second in each lane."""
    ramps: list[bool]
    speed: float
    length: float
    onward: dict[Edge, dict[int, int]] = field(default_factory=dict)
    """For each edge that it leads to, the lanes that lead there and the lanes that they reach."""
    backward: list[Edge] = field(default_factory=list)

    def height_at(self, position: float) -> float:
        for a, b in zip(self.shape, self.shape[1:]):
            length = math.dist(a[:2], b[:2])
            if position < length:
                return a[2] + (b[2] - a[2]) * position / length
            position -= length
        return self.shape[-1][2]

    def turn_to(self, other: Edge) -> float:
        return abs(math.remainder(_heading(other.shape[:2]) - _heading(self.shape[-2:]), math.tau))


def _heading(ends: Shape) -> float:
    return math.atan2(ends[1][1] - ends[0][1], ends[1][0] - ends[0][0])


def length_of(shape: Shape) -> float:
    return sum(math.dist(a[:2], b[:2]) for a, b in zip(shape, shape[1:]))


class Network:
    def __init__(self, request: dict[str, Any]) -> None:
        self._request = request
        net = request["net"]
        self.edges = [self._edge(index, edge) for index, edge in enumerate(net["edges"])]
        self.named = {edge.name: edge for edge in self.edges}
        self.widest = max(lane["width"] for edge in net["edges"] for lane in edge["lanes"])
        for link in net["links"]:
            before, after = self.edges[link["from"][0]], self.edges[link["to"][0]]
            if after not in before.onward:
                after.backward.append(before)
            before.onward.setdefault(after, {})[link["from"][1]] = link["to"][1]
        for edge in self.edges:
            if edge.length < SCRAP and not (edge.onward or edge.backward):
                edge.flows = [0.0] * len(edge.flows)

    def speed_in(self, curvature: float) -> float:
        in_bend = math.sqrt(self._request["lateralAccel"] / curvature) if curvature > 0 else math.inf
        return min(float(self._request["speed"]), max(in_bend, SLOWEST_BEND))

    def _edge(self, index: int, edge: dict[str, Any]) -> Edge:
        lanes = edge["lanes"]
        ramps = [lane["ramp"] for lane in lanes]
        flows = [self._request["rampFlow" if ramp else "flow"] / 3600 for ramp in ramps]
        length = sum(length_of(lane["shape"]) for lane in lanes) / len(lanes)
        return Edge(f"e{index}", lanes[0]["shape"], flows, ramps, self.speed_in(edge["curvature"]), length)
