"""Has CARLA's parser read a map in a process of its own, since a bad map can crash it or hang it."""

from __future__ import annotations

import faulthandler
import functools
import math
import os
import signal
import subprocess
import sys
from typing import NamedTuple

import carla
import msgpack

from ..link.messages import pack_table
from .handedness import Body, planar_pose

ANSWER = b"\ncilqr-answer\n"  # the parser writes warnings to both streams
GRACE = 2.0  # s after which the child ends itself, should the shim have died


class Reading(NamedTuple):
    failure: str | None
    places: bytes = b""  # a table of x, y for each probe; NaN where the parser has no such lane


@functools.lru_cache(maxsize=4)
def read_map(text: str, probes: tuple[tuple[float, ...], ...], timeout: float) -> Reading:
    try:
        child = subprocess.run(
            [sys.executable, "-m", __name__],
            input=msgpack.packb([text, probes, timeout + GRACE]),
            capture_output=True,
            timeout=timeout,
            check=False,
        )
    except subprocess.TimeoutExpired:
        return Reading(f"it has not finished after {timeout:g} s")
    _, answered, answer = child.stdout.partition(ANSWER)
    if answered:
        return Reading(*msgpack.unpackb(answer))
    code = child.returncode
    return Reading(f"it ends with {signal.Signals(-code).name if code < 0 else f'status {code}'}")


def _places(text: str, probes: list[list[float]]) -> bytes:
    road_map = carla.Map("check", text)
    # The server goes on to these, for its spawn points and the walkers' mesh.
    road_map.get_topology()
    road_map.get_crosswalks()
    waypoints = (road_map.get_waypoint_xodr(int(road), int(lane), s) for road, lane, s in probes)
    return pack_table(
        planar_pose(waypoint.transform, Body())[:2] if waypoint else (math.nan, math.nan)
        for waypoint in waypoints
    )


def _main() -> None:
    text, probes, deadline = msgpack.unpackb(sys.stdin.buffer.read())
    faulthandler.dump_traceback_later(deadline, exit=True)  # needs no GIL, which the parser keeps
    try:
        reading = Reading(None, _places(text, probes))
    except Exception as error:  # each C++ exception becomes another of Python's
        reading = Reading(f"it throws {error}")
    sys.stdout.buffer.write(ANSWER + msgpack.packb(reading))
    sys.stdout.buffer.flush()
    os._exit(0)  # before the parser's buffered warnings can follow the answer


if __name__ == "__main__":
    _main()
