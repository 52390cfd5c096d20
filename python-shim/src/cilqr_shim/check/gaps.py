"""The safety signals that a mapping lacks, each with what that costs."""

from __future__ import annotations

import math
from typing import Iterable, Iterator, NamedTuple

from ..gateway.mapping.commands import CommandMessage, Commands
from ..gateway.mapping.reports import ReportMessage
from ..gateway.mapping.vehicle_mapping import VehicleMapping

SLOW = 0.05  # s, a planner's tick


class Gap(NamedTuple):
    missing: str
    cost: str


FLAG_COSTS = {
    "override": "The gateway cannot tell when the driver takes over, so this mapping cannot drive.",
    "enabled": "A unit that never engages, or drops out, is not noticed until the car strays.",
    "fault": "A fault of the unit stops nothing unless it also disables the unit or spoils a report.",
    "gear": "The gateway can engage in neutral or reverse, and learns of that only from the car's motion.",
}


def gaps(mapping: VehicleMapping) -> Iterator[Gap]:
    yield from _of_reports(mapping)
    if mapping.commands is None:
        yield Gap("commands", "The mapping serves shadow mode alone.")
        return
    yield from _of_commands(mapping.commands)
    if math.isinf(mapping.limits.distance):
        yield Gap("distance cap", "Only the planner keeps the car on the test ground; set limits.distance.")
    if mapping.wheelbase is None:
        cost = (
            "A stop is steered by the bridge's profile, which may be another car's; set steering.wheelbase."
        )
        yield Gap("wheelbase", cost)


def _of_reports(mapping: VehicleMapping) -> Iterator[Gap]:
    reports = mapping.reports
    yield from (Gap(name, cost) for name, cost in FLAG_COSTS.items() if not reports.flags[name])
    urgent = {flag.place.message for flag in reports.flags["override"]}
    if urgent and all((each.period or 0) > SLOW for each in reports.messages if each.message in urgent):
        period = min(each.period or 0 for each in reports.messages if each.message in urgent)
        yield Gap("prompt override", f"The gateway can work against the driver for {period * 1000:g} ms.")
    unvouched = [
        name
        for name, each in reports.quantities.items()
        if name in ("speed", "yawRate", "steering")
        and not (each.valid or any(t.reserved for t in each.terms))
    ]
    if unvouched:
        cost = "A failed sensor is noticed only once its value is out of range or implausible"
        yield Gap("validity", f"{cost}: {', '.join(unvouched)}.")
    if "yawRate" not in reports.quantities:
        cost = (
            "It is derived from the steering, so neither a skid nor a wrong angle shows, and the pose drifts."
        )
        yield Gap("yaw rate", cost)
    if reports.quantities["speed"].terms[0].place.range[0] >= 0:
        yield Gap("signed speed", "Rolling backwards looks like driving forwards.")
    yield from _unprotected(reports.messages, "reports", "the gateway")


def _of_commands(commands: Commands) -> Iterator[Gap]:
    yield from _unprotected(commands.messages, "commands", "the unit")
    gated = {switch.place.message for switch in commands.enables}
    quantities = [quantity for each in commands.actuators.values() for quantity in each]
    ungated = [
        str(each.place) for each in quantities if each.place.message not in gated and each.inactive is None
    ]
    if ungated:
        cost = (
            "These carry a value while disabled, in a message with no enable; check that the unit ignores it"
        )
        yield Gap("enable", f"{cost}: {', '.join(ungated)}.")
    acting = {quantity.place.message for quantity in quantities}
    if slow := _names(each for each in commands.messages if each.message in acting and each.period > SLOW):
        yield Gap("prompt commands", f"These are sent less often than the planner decides: {slow}.")


def _unprotected(
    messages: Iterable[CommandMessage | ReportMessage], kind: str, receiver: str
) -> Iterator[Gap]:
    if names := _names(each for each in messages if each.protection.checksum is None):
        yield Gap(f"checksum in {kind}", f"Damage that CAN's own CRC misses gets past {receiver}: {names}.")
    if names := _names(each for each in messages if each.protection.counter is None):
        yield Gap(
            f"counter in {kind}", f"A frame that is stuck and repeated looks new to {receiver}: {names}."
        )


def _names(messages: Iterable[CommandMessage | ReportMessage]) -> str:
    return ", ".join(each.message.name for each in messages)
