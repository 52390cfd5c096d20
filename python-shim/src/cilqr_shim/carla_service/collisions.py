"""The ego's collision sensor. Events come on their own socket, so they may trail their tick."""

from __future__ import annotations

import queue
from typing import NamedTuple

import carla


class Collision(NamedTuple):
    frame: int
    elapsed: float
    other: int
    blueprint: str


class Collisions:
    def __init__(self, sensor: carla.Sensor) -> None:
        events: queue.SimpleQueue[Collision] = queue.SimpleQueue()
        self._events = events

        # The callback must not refer to the sensor: a cycle through C++ is never collected.
        def record(event: carla.CollisionEvent) -> None:
            other = event.other_actor
            events.put(Collision(event.frame, event.timestamp, other.id, other.type_id))

        sensor.listen(record)

    def drain(self) -> list[Collision]:
        """Never waits: the sensor is silent on a tick without contact."""
        return [self._events.get() for _ in range(self._events.qsize())]
