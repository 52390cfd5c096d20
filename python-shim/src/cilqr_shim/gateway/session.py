"""The operations of one bridge's connection."""

from __future__ import annotations

import contextlib
import platform
from importlib.metadata import version
from pathlib import Path
from typing import Callable

from ..link.messages import Fields, ProtocolError
from . import replies
from .bus import open_bus
from .bus_log import WRITERS, BusLog
from .gateway import Expected, Gateway
from .limits import Command
from .mapping.vehicle_mapping import SHIPPED, load_mapping
from .runner import Runner
from .single_track import SingleTrack
from .states import Cause, Problem

PROTOCOL = "cilqr-can.1"


class GatewaySession:
    def __init__(self) -> None:
        self._runner: Runner | None = None
        self._changes_told = 0
        self._stamp_told: float | None = None

    def handle(self, operation: str, fields: Fields) -> object:
        if operation == "hello":
            libraries = {"pythonCan": version("python-can"), "cantools": version("cantools")}
            return {"python": platform.python_version(), **libraries}
        if operation == "open":
            return self._open(fields)
        operations: dict[str, Callable[[Runner, Fields], object]] = {
            "feedback": self._feedback,
            "engage": self._engage,
            "command": self._command,
            "stop": self._stop,
            "close": self._close,
        }
        if operation not in operations:
            raise ProtocolError(f"there is no operation {operation}")
        if self._runner is None:
            raise ProtocolError(f"{operation} must follow open")
        return operations[operation](self._runner, fields)

    def close(self) -> None:
        if self._runner:
            reason = "The link to the bridge closed, or the gateway was told to exit."
            self._runner.close(Problem(Cause.LINK_CLOSED, reason))
            self._runner = None

    def _open(self, fields: Fields) -> object:
        if self._runner:
            raise ProtocolError("the bus is already open")
        interface, channel = fields.text("interface"), fields.text("channel")
        shadow = fields.choice("mode", ["shadow", "engage"]) == "shadow"
        arguments = fields.scalars("arguments") if fields.has("arguments") else {}
        if fields.has("bitrate"):
            arguments["bitrate"] = fields.integer("bitrate", 1)
        logs = fields.child("logs") if fields.has("logs") else Fields({})
        paths = {form: Path(logs.text(form)) for form in WRITERS if logs.has(form)}

        dbc = fields.optional_text("dbc")
        mapping = load_mapping(Path(fields.optional_text("mapping") or SHIPPED), Path(dbc) if dbc else None)
        gateway = Gateway(mapping, shadow)
        with contextlib.ExitStack() as undo:
            bus = undo.enter_context(open_bus(interface, channel, arguments))
            self._runner = Runner(gateway, bus, BusLog(paths))
            undo.pop_all()
        self._changes_told, self._stamp_told = 0, None
        return replies.opened(mapping)

    def _feedback(self, runner: Runner, fields: Fields) -> object:
        if fields.has("wait"):
            runner.await_speed(self._stamp_told, fields.number("wait", 0, 1))
        with runner.locked() as (gateway, now):
            reply = replies.feedback(gateway, now, self._changes_told)
            self._changes_told = len(gateway.supervisor.changes)
            self._stamp_told = gateway.observer.reports.stamp
            return reply

    def _engage(self, runner: Runner, fields: Fields) -> object:
        plan = fields.child("expected")
        position = (plan.number("x"), plan.number("y")) if plan.has("x") or plan.has("y") else None
        expected = Expected(
            plan.number("speed"), position, plan.number("heading") if plan.has("heading") else None
        )
        car, path = _read_vehicle(fields), _read_path(fields)
        with runner.locked() as (gateway, now):
            gateway.engage(expected, _read_command(fields, gateway), car, now)
            if path is not None:
                gateway.offer_path(path, now)
            return {"state": gateway.supervisor.state.value}

    def _command(self, runner: Runner, fields: Fields) -> object:
        path = _read_path(fields)
        with runner.locked() as (gateway, now):
            based_on = fields.number("basedOn", 0, now) if fields.has("basedOn") else None
            gateway.command(_read_command(fields, gateway), based_on, now)
            if path is not None:
                gateway.offer_path(path, now)
            return {"state": gateway.supervisor.state.value, "time": now}

    def _stop(self, runner: Runner, fields: Fields) -> object:
        reason = fields.optional_text("reason") or "The bridge asked to stop."
        with runner.locked() as (gateway, now):
            gateway.supervisor.stop(Problem(Cause.STOP, reason), now)
            return {"state": gateway.supervisor.state.value}

    def _close(self, runner: Runner, _: Fields) -> object:
        self._runner = None
        closed_at = runner.close(Problem(Cause.STOP, "The bridge closed the bus."))
        with runner.locked() as (gateway, _now):
            return {**replies.statistics(gateway, closed_at), "logError": runner.bus_log.error}


def _read_command(fields: Fields, gateway: Gateway) -> Command:
    command = fields.child("command")
    steering = command.number("steer", -1, 1) * gateway.mapping.full_steer
    return Command(command.number("throttle", 0, 1), command.number("brake", 0, 1), steering)


def _read_path(fields: Fields) -> list[tuple[float, ...]] | None:
    return fields.table("stopPath", 2) if fields.has("stopPath") else None


def _read_vehicle(fields: Fields) -> SingleTrack:
    if not fields.has("vehicle"):
        return SingleTrack()
    vehicle = fields.child("vehicle")
    # An oversteering model would divide by zero at its critical speed.
    return SingleTrack(vehicle.number("wheelbase", 0.1, 20), max(0, vehicle.number("understeer", -1, 1)))
