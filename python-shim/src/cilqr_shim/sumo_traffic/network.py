"""The bridge's lanes as a graph, and as a SUMO net. netconvert works out the junctions and who gives way."""

from __future__ import annotations

import math
import subprocess
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Iterable, Sequence

import sumo

Shape = Sequence[Sequence[float]]

SLOWEST_BEND = 3.0  # m/s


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


def _length(shape: Shape) -> float:
    return sum(math.dist(a[:2], b[:2]) for a, b in zip(shape, shape[1:]))


def _text(shape: Shape) -> str:
    return " ".join(f"{x:.4f},{y:.4f}" for x, y, _ in shape)


class Network:
    def __init__(self, request: dict[str, Any]) -> None:
        self._request = request
        self._net = net = request["net"]
        self.edges = [self._edge(index, edge) for index, edge in enumerate(net["edges"])]
        self.named = {edge.name: edge for edge in self.edges}
        self.widest = max(lane["width"] for edge in net["edges"] for lane in edge["lanes"])
        for link in net["links"]:
            before, after = self.edges[link["from"][0]], self.edges[link["to"][0]]
            if after not in before.onward:
                after.backward.append(before)
            before.onward.setdefault(after, {})[link["from"][1]] = link["to"][1]

    def write(self, folder: Path) -> Path:
        """Leaves a net file in the folder."""
        target = folder / "net.xml"
        command = [str(Path(sumo.SUMO_HOME, "bin", "netconvert")), f"--output-file={target}"]
        for kind, elements in ("node", self._nodes()), ("edge", self._edges()), ("connection", self._links()):
            (folder / f"{kind}.xml").write_text("\n".join([f"<{kind}s>", *elements, f"</{kind}s>"]))
            command.append(f"--{kind}-files={kind}.xml")
        command += [
            f"--lefthand={self._net['leftHand']}",
            "--offset.disable-normalization",
            "--precision=4",
            "--junctions.endpoint-shape",
            "--junctions.limit-turn-speed=-1",
            "--no-turnarounds",
            "--no-warnings",
            "--xml-validation=never",
        ]
        done = subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, text=True)
        if done.returncode != 0:
            errors = [line for line in done.stderr.splitlines() if line.startswith("Error")]
            raise SystemExit(f"netconvert could not build the road. {(errors or [done.stderr])[0]}")
        return target

    def _speed(self, curvature: float) -> float:
        in_bend = math.sqrt(self._request["lateralAccel"] / curvature) if curvature > 0 else math.inf
        return min(float(self._request["speed"]), max(in_bend, SLOWEST_BEND))

    def _edge(self, index: int, edge: dict[str, Any]) -> Edge:
        lanes = edge["lanes"]
        ramps = [lane["ramp"] for lane in lanes]
        flows = [self._request["rampFlow" if ramp else "flow"] / 3600 for ramp in ramps]
        length = sum(_length(lane["shape"]) for lane in lanes) / len(lanes)
        return Edge(f"e{index}", lanes[0]["shape"], flows, ramps, self._speed(edge["curvature"]), length)

    def _nodes(self) -> Iterable[str]:
        ends: dict[int, list[Sequence[float]]] = {}
        for edge in self._net["edges"]:
            for lane in edge["lanes"]:
                ends.setdefault(edge["from"], []).append(lane["shape"][0])
                ends.setdefault(edge["to"], []).append(lane["shape"][-1])
        for node, points in ends.items():
            x, y = (sum(point[axis] for point in points) / len(points) for axis in (0, 1))
            yield f'<node id="n{node}" x="{x:.4f}" y="{y:.4f}" type="priority"/>'

    def _edges(self) -> Iterable[str]:
        for edge, given in zip(self.edges, self._net["edges"]):
            lanes = given["lanes"]
            yield (
                f'<edge id="{edge.name}" from="n{given["from"]}" to="n{given["to"]}" numLanes="{len(lanes)}" '
                f'speed="{edge.speed}" priority="{edge.ramps.count(False)}" spreadType="center" '
                f'shape="{_text(lanes[len(lanes) // 2]["shape"])}">'
            )
            for index, lane in enumerate(lanes):
                yield f'<lane index="{index}" width="{lane["width"]:.4f}" shape="{_text(lane["shape"])}"/>'
            yield "</edge>"

    def _links(self) -> Iterable[str]:
        for link in self._net["links"]:
            (before, from_lane), (after, to_lane) = link["from"], link["to"]
            speed = min(
                self._speed(link["curvature"]), max(self.edges[before].speed, self.edges[after].speed)
            )
            yield (
                f'<connection from="e{before}" to="e{after}" fromLane="{from_lane}" toLane="{to_lane}" '
                f'speed="{speed}" shape="{_text(link["shape"])}"/>'
            )
        # Or netconvert would guess some.
        yield from (f'<connection from="{edge.name}"/>' for edge in self.edges if not edge.onward)
