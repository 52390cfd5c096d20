"""The connection to CARLA, its loaded world and acknowledged commands."""

from __future__ import annotations

import contextlib
import socket
from typing import Iterator, Sequence

import carla

from ..link.messages import InputError, RequestError
from .map_parser import Reading, read_map

LOADING_FACTOR = 12  # loading a map may take this many time-outs
LEAST_PARSING_TIME = 10.0  # s, since it includes the start of an interpreter
WORKER_THREADS = 2  # one for snapshots, while the other waits for the GIL in a sensor's callback
WHY_GONE = (
    "Another client has destroyed it or loaded a map, or it fell off the map or went over 10.4 km from "
    "the origin, where Unreal destroys it."
)


class ActorGoneError(RequestError):
    """An actor that the run needs is no longer in the world."""


class Server:
    def __init__(self, host: str, port: int, timeout: float) -> None:
        self.address = f"{host}:{port}"
        self.timeout = timeout
        # CARLA's client would sit out its whole time-out on a refused connection.
        try:
            socket.create_connection((host, port), timeout).close()
        except (OSError, UnicodeError) as error:
            raise RequestError(
                f"No CARLA server answers at {self.address} ({error}). "
                "Start one, name another with --carla HOST:PORT, or try --carla stand-in."
            ) from error
        self.client = carla.Client(host, port, WORKER_THREADS)
        self.client.set_timeout(timeout)
        self._world: carla.World | None = None
        self._parsed: str | None = None

    @property
    def world(self) -> carla.World:
        """Fetched late, because a client of the wrong version can crash on the first snapshot."""
        if self._world is None:
            self._world = self.client.get_world()
        return self._world

    def set_timeout(self, timeout: float) -> None:
        self.timeout = timeout
        self.client.set_timeout(timeout)

    @contextlib.contextmanager
    def loading(self) -> Iterator[None]:
        self.client.set_timeout(self.timeout * LOADING_FACTOR)
        try:
            yield
        finally:
            self.client.set_timeout(self.timeout)

    def load_town(self, town: str) -> None:
        towns = sorted({path.rsplit("/", 1)[-1] for path in self.client.get_available_maps()})
        if town.rsplit("/", 1)[-1] not in towns:
            raise RequestError(f'CARLA at {self.address} has no map "{town}". It has {", ".join(towns)}.')
        with self.loading():
            self._world = self.client.load_world(town, reset_settings=False)

    def parse(self, text: str, probes: Sequence[tuple[float, ...]] = ()) -> Reading:
        """What the server's parser would make of a map."""
        reading = read_map(text, tuple(probes), max(self.timeout, LEAST_PARSING_TIME))
        if reading.failure is None:
            self._parsed = text
        return reading

    def load_open_drive(self, text: str) -> None:
        if text != self._parsed and (failure := self.parse(text).failure):
            raise InputError(f"CARLA's parser fails on the map ({failure}), and would end the server.")
        # Walls would stand across any road that meets itself, and building a walkers' mesh takes minutes.
        parameters = carla.OpendriveGenerationParameters()
        parameters.wall_height = 0.0
        parameters.enable_pedestrian_navigation = False
        with self.loading():
            self._world = self.client.generate_opendrive_world(text, parameters, reset_settings=False)

    def apply(self, commands: Sequence[object]) -> None:
        """Waits until every command is carried out; a tick can overtake one that is only sent."""
        for response in self.client.apply_batch_sync(commands):
            if not response.has_error():
                continue
            if "could not be found" in response.error:
                raise ActorGoneError(
                    f"One of the run's actors is gone from CARLA's world ({response.error}). {WHY_GONE}"
                )
            raise RequestError(f"CARLA refused a command: {response.error}")

    def explain(self, error: RuntimeError) -> str:
        if "time-out" in str(error) or "timeout" in str(error).lower():
            return (
                f"CARLA at {self.address} has stopped answering. "
                f"Restart it, or raise --carla-timeout above {self.timeout:g} s if it is only slow."
            )
        return f"CARLA at {self.address} failed: {error}"
