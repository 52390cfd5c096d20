"""Writes SUMO's net. netconvert works out where ways cross and who gives way, but the shapes stay ours."""

from __future__ import annotations

import math
import subprocess
from pathlib import Path
from typing import Any, Iterable, Sequence
from xml.etree import ElementTree

import sumo

from .network import Network, Shape, length_of

SHORTEST = 0.1  # m, of a lane in SUMO
UNEQUAL = 1.1  # of the lengths of lanes side by side


def write_net(network: Network, net: dict[str, Any], folder: Path) -> Path:
    command = [str(Path(sumo.SUMO_HOME, "bin", "netconvert")), "--output-file=net.xml"]
    plain = {"node": _nodes(net), "edge": _edges(network, net), "connection": _links(network, net)}
    for kind, elements in plain.items():
        (folder / f"{kind}.xml").write_text("\n".join([f"<{kind}s>", *elements, f"</{kind}s>"]))
        command.append(f"--{kind}-files={kind}.xml")
    command += [
        f"--lefthand={net['leftHand']}",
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
    target = folder / "net.xml"
    tree = ElementTree.parse(target)
    _restore_shapes(tree.getroot(), net)
    tree.write(target)
    return target


def _text(shape: Shape) -> str:
    return " ".join(f"{vertex[0]:.4f},{vertex[1]:.4f}" for vertex in shape)


def _nodes(net: dict[str, Any]) -> Iterable[str]:
    ends: dict[int, list[Sequence[float]]] = {}
    for edge in net["edges"]:
        for lane in edge["lanes"]:
            ends.setdefault(edge["from"], []).append(lane["shape"][0])
            ends.setdefault(edge["to"], []).append(lane["shape"][-1])
    for node, points in ends.items():
        x, y = (sum(point[axis] for point in points) / len(points) for axis in (0, 1))
        yield f'<node id="n{node}" x="{x:.4f}" y="{y:.4f}" type="priority" radius="0"/>'


def _edges(network: Network, net: dict[str, Any]) -> Iterable[str]:
    for edge, given in zip(network.edges, net["edges"]):
        lanes = given["lanes"]
        yield (
            f'<edge id="{edge.name}" from="n{given["from"]}" to="n{given["to"]}" numLanes="{len(lanes)}" '
            f'speed="{edge.speed}" priority="{edge.ramps.count(False)}" spreadType="center" '
            f'shape="{_text(lanes[len(lanes) // 2]["shape"])}">'
        )
        for index, lane in enumerate(lanes):
            yield f'<lane index="{index}" width="{lane["width"]:.4f}" shape="{_text(lane["shape"])}"/>'
        yield "</edge>"


def _links(network: Network, net: dict[str, Any]) -> Iterable[str]:
    for link in net["links"]:
        (before, from_lane), (after, to_lane) = link["from"], link["to"]
        fastest = max(network.edges[before].speed, network.edges[after].speed)
        yield (
            f'<connection from="e{before}" to="e{after}" fromLane="{from_lane}" toLane="{to_lane}" '
            f'speed="{min(fastest, network.speed_in(link["curvature"]))}" shape="{_text(link["shape"])}"/>'
        )
    # Or netconvert would guess some.
    yield from (f'<connection from="{edge.name}"/>' for edge in network.edges if not edge.onward)


def _split(shape: Shape, distance: float) -> tuple[Shape, Shape]:
    """The part up to a distance along it, and the rest."""
    index = 1
    while index + 1 < len(shape) and (length := length_of(shape[index - 1 : index + 1])) < distance:
        distance -= length
        index += 1
    a, b = shape[index - 1], shape[index]
    share = min(0.99, max(0.01, distance / math.dist(a[:2], b[:2])))
    cut = [start + (end - start) * share for start, end in zip(a, b)]
    return [*shape[:index], cut], [cut, *shape[index:]]


def _restore_shapes(root: ElementTree.Element, net: dict[str, Any]) -> None:
    """netconvert cuts lanes where they meet its own outline of a junction, by up to tens of metres."""
    lengths = {lane.attrib["id"]: float(lane.attrib["length"]) for lane in root.iter("lane")}
    through = {
        (f"{each.get('from')}_{each.get('fromLane')}", f"{each.get('to')}_{each.get('toLane')}"): each.get(
            "via"
        )
        for each in root.iter("connection")
    }
    shapes: dict[str, Shape] = {
        f"e{index}_{number}": lane["shape"]
        for index, edge in enumerate(net["edges"])
        for number, lane in enumerate(edge["lanes"])
    }
    for link in net["links"]:
        before, after = ("e{}_{}".format(*link[end]) for end in ("from", "to"))
        if (first := through.get((before, after))) is None:
            continue
        shapes[first] = link["shape"]
        # A turn across oncoming traffic is in two parts, with the place to wait between them.
        if (second := through.get((first, after))) is not None:
            share = lengths[first] / (lengths[first] + lengths[second])
            shapes[first], shapes[second] = _split(link["shape"], share * length_of(link["shape"]))
    for edge in root.iter("edge"):
        lanes = {lane: shapes[lane.attrib["id"]] for lane in edge if lane.get("id") in shapes}
        _reshape(lanes, edge.get("function") == "internal")


def _reshape(lanes: dict[ElementTree.Element, Shape], is_in_junction: bool) -> None:
    """A lane change keeps the distance along the edge, so lanes that allow one share a length."""
    lengths = [max(SHORTEST, length_of(shape)) for shape in lanes.values()]
    is_turn = is_in_junction and any(each > UNEQUAL * min(lengths) for each in lengths)
    for (lane, shape), length in zip(lanes.items(), lengths):
        lane.set("shape", _text(shape))
        lane.set("length", f"{length if is_turn else sum(lengths) / len(lengths):.4f}")
        if is_turn:
            lane.attrib.update(changeLeft="emergency", changeRight="emergency")
