"""One method for each operation of docs/protocol.md: checks the request, and passes it on."""

from __future__ import annotations

import platform
from typing import Any, Callable, NamedTuple, TypeVar

import carla

from ..link.messages import Fields, ProtocolError, RequestError
from .attached import has_vehicle, was_removed
from .catalogue import PREFIXES, Catalogue
from .clock import Clock, OtherClock, OwnClock
from .ego import Ego
from .footprint import Footprint, current_settings, settings_from
from .handedness import Command, Pose
from .probes import run_probe
from .run import Run, Script, Stage, spawn_ego
from .scenery import Scenery
from .server import ActorGoneError, Server
from .terrain import Terrain
from .traffic import Arrival
from .traffic_manager import Management
from .warm_up import Cruise

PROTOCOL = "cilqr-carla.1"

T = TypeVar("T")


class Claim(NamedTuple):
    """The terms on which a run uses the server."""

    clock: Clock
    footprint: Footprint
    role: str | None


class CarlaSession:
    def __init__(self) -> None:
        self._server: Server | None = None
        self._claim: Claim | None = None
        self._run: Run | None = None
        self._mesh: Terrain | None = None  # of a generated world, which has no other ground
        self._scenery: Scenery | None = None  # of a town

    def handle(self, operation: str, fields: Fields) -> object:
        if operation not in _OPERATIONS:
            raise ProtocolError(f"there is no operation {operation}")
        try:
            return _OPERATIONS[operation](self, fields)
        except RuntimeError as error:  # how CARLA's client reports every failure
            raise RequestError(_after(self._server, "connect").explain(error)) from None

    def close(self) -> list[str]:
        claim, self._claim, self._run = self._claim, None, None
        return claim.footprint.erase() if claim else []

    def hello(self, _: Fields) -> object:
        return {
            "python": platform.python_version(),
            "module": carla.__file__,
            "parses": True,
            "manages": True,
        }

    def connect(self, fields: Fields) -> object:
        self.close()
        self._server = Server(
            fields.text("host"), fields.integer("port", 1, 65535), fields.number("timeout", 0.1)
        )
        client = self._server.client
        return {"client": client.get_client_version(), "server": client.get_server_version()}

    def find(self, fields: Fields) -> object:
        return {"found": has_vehicle(_after(self._server, "connect"), fields.text("role"))}

    def claim(self, fields: Fields) -> object:
        """Changes nothing yet, so that the bridge knows the settings before there is anything to restore."""
        self.close()
        server = _after(self._server, "connect")
        dt = fields.number("dt", 0.001, 0.1)
        ticks = fields.choice("tickOwner", ("bridge", "other")) == "bridge"
        settings = current_settings(server) if ticks else None
        clock = OwnClock(server, dt, paced=fields.has("role")) if ticks else OtherClock(server, dt)
        self._claim = Claim(
            clock, Footprint(server, fields.text("mark"), settings), fields.optional_text("role")
        )
        return {"settings": settings}

    def survey(self, fields: Fields) -> object:
        server, (clock, _, role) = _after(self._server, "connect"), _after(self._claim, "claim")
        town = fields.optional_text("town")
        clock.take()
        if town is not None:
            server.load_town(town)
        with server.loading():
            road_map = server.world.get_map()
        snapshot = clock.advance()
        ego = None if role is None else Ego.with_role(server.world, role).describe(snapshot)
        return {"mapName": road_map.name.rsplit("/", 1)[-1], "openDrive": road_map.to_opendrive(), "ego": ego}

    def parse(self, fields: Fields) -> object:
        server = _after(self._server, "connect")
        return server.parse(fields.text("openDrive"), fields.table("probes", 3))._asdict()

    def prepare(self, fields: Fields) -> object:
        server, (clock, footprint, role) = _after(self._server, "connect"), _after(self._claim, "claim")
        clock.take()
        if fields.has("openDrive"):
            server.load_open_drive(fields.text("openDrive"))
        terrain = Terrain(None if fields.flag("level") else server.world.get_map())
        self._mesh = terrain if fields.has("openDrive") else None
        self._scenery = None if self._mesh else Scenery(server.world, terrain)
        stage = Stage(server, clock, footprint, Catalogue(server, footprint), terrain)
        if role is None:
            start = fields.child("spawn")
            ground = terrain.place(*(start.number(key) for key in ("x", "y", "heading", "elevation")))
            ego = spawn_ego(stage, start.text("blueprint"), ground)
            self._run = Run(stage, ego, spectator=fields.flag("spectator"))
            self._run.settle(ground)
        else:
            clock.advance()
            ego = Ego.with_role(server.world, role)
            footprint.borrowed = ego.id
            if self._scenery is not None:  # before time zero, since another client's ticks do not wait for it
                self._scenery.list_around(ego.pose_in(server.world.get_snapshot()))
            self._run = Run(stage, ego, spectator=fields.flag("spectator"))
        return {"physics": self._run.fit_out(fields.number("friction", 0))}

    def launch(self, fields: Fields) -> object:
        run = _after(self._run, "prepare")
        management = Management.read(fields.child("trafficManager")) if fields.has("trafficManager") else None
        if _after(self._claim, "claim").role is not None:
            return self._completed(run.take_over(_script(fields), management), run.pose, run.pose)
        gear = _gear(fields) or 1
        cruise = Cruise(fields.number("speed", 0), fields.number("yawRate"), _command(fields), gear)
        return self._completed(run.launch(cruise, _script(fields), management), run.pose, run.pose)

    def step(self, fields: Fields) -> object:
        plan = fields.table("plan", 2) if fields.has("plan") else []
        run = _after(self._run, "prepare")
        run.hold_gear(_gear(fields))
        before = run.pose
        try:
            return self._completed(run.step(_command(fields), _script(fields), plan), before, run.pose)
        except ActorGoneError:
            server, borrowed = (
                _after(self._server, "connect"),
                _after(self._claim, "claim").footprint.borrowed,
            )
            if fields.has("mayEnd") and fields.flag("mayEnd") and was_removed(server, borrowed, before):
                return None
            raise

    def _completed(self, frame: dict[str, Any], before: Pose, ego: Pose) -> object:
        """The frame, with what no snapshot tells."""
        if self._scenery is not None:
            self._scenery.add_to(frame, ego)
        if self._mesh is not None and self._mesh.has_lost(before, ego):
            frame["fallen"] = True
        return frame

    def probe(self, fields: Fields) -> object:
        server, (clock, footprint, _) = _after(self._server, "connect"), _after(self._claim, "claim")
        return run_probe(server, clock, footprint, fields)

    def stop(self, _: Fields) -> object:
        return {"left": self.close()}

    def recover(self, fields: Fields) -> object:
        settings = settings_from(fields.child("settings")) if fields.has("settings") else None
        footprint = Footprint(_after(self._server, "connect"), fields.text("mark"), settings)
        try:
            footprint.rediscover(fields.optional_text("role"))
        finally:
            left = footprint.erase()
        return {"left": left}


_OPERATIONS: dict[str, Callable[[CarlaSession, Fields], object]] = {
    name: getattr(CarlaSession, name)
    for name in (
        "hello",
        "connect",
        "find",
        "claim",
        "survey",
        "parse",
        "prepare",
        "launch",
        "step",
        "probe",
        "stop",
        "recover",
    )
}


def _after(state: T | None, operation: str) -> T:
    if state is None:
        raise ProtocolError(f"{operation} must come first")
    return state


def _command(fields: Fields) -> Command:
    command = fields.child("command")
    return Command(
        command.number("throttle", 0, 1), command.number("brake", 0, 1), command.number("steer", -1, 1)
    )


def _gear(fields: Fields) -> int:
    return fields.integer("gear", 1, 30) if fields.has("gear") else 0


def _script(fields: Fields) -> Script:
    arrivals = [
        Arrival(
            new.integer("key"),
            new.choice("kind", PREFIXES),
            new.number("length", 0),
            new.number("width", 0),
            new.number("speed") if new.has("speed") else 0.0,
        )
        for new in fields.children("arrivals")
    ]
    return Script(
        arrivals, fields.table("traffic", 4), fields.table("vacancies", 5) if fields.has("vacancies") else []
    )
