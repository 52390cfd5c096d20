"""A resolved mapping in the form of src/stand-in/can/description.ts."""

from __future__ import annotations

import sys
from typing import Any, Dict, Iterable, Iterator, NamedTuple

from cantools.database.can import Message

from ..gateway.bit_field import BitField
from ..gateway.e2e import CRC_WIDTHS, Checksum, Counter, Protection
from ..gateway.mapping.commands import Commands
from ..gateway.mapping.reports import Reported
from ..gateway.mapping.signals import Place, Quantity
from ..gateway.mapping.vehicle_mapping import VehicleMapping
from ..link.messages import InputError
from .flag_values import value_for

Json = Dict[str, Any]

REPORTS_PER_TIMEOUT = 5  # where neither the DBC nor the mapping gives a period
HALF_FLOAT_BITS = 16


class Use(NamedTuple):
    place: Place
    section: str  # the list of its message that it goes in
    details: Json


def describe(mapping: VehicleMapping) -> Json:
    ratio, commands = mapping.steering.ratio, mapping.commands
    try:
        return {
            "steeringRatio": ratio,
            **({"speedLag": commands.lead} if commands and "speed" in commands.actuators else {}),
            "commands": list(_commands(commands, ratio)) if commands else [],
            "reports": list(_reports(mapping.reports, ratio)),
        }
    except InputError as error:
        raise InputError(f"{mapping.path}: {error}") from error


def _commands(commands: Commands, ratio: float) -> Iterator[Json]:
    uses = [_analogue(name, each, ratio) for name, targets in commands.actuators.items() for each in targets]
    for role, switches in {
        "enable": commands.enables,
        "clear": commands.clears,
        "gear": commands.gears,
    }.items():
        uses += [
            Use(each.place, "switches", {"role": role, "on": each.active, "off": each.inactive})
            for each in switches
        ]
    uses += [
        Use(place, "constants", {"value": place.scaled(place.raw(value))})
        for place, value in commands.constants.items()
        if not place.signal.is_multiplexer
    ]
    for sent in commands.messages:
        for page in sent.pages:
            yield _message(sent.message, page, sent.period, sent.protection, uses)


def _reports(reports: Reported, ratio: float) -> Iterator[Json]:
    uses = [_analogue(name, term, ratio) for name, each in reports.quantities.items() for term in each.terms]
    listed = [
        ("valid", flag, {"of": _role(name)})
        for name, each in reports.quantities.items()
        for flag in each.valid
    ]
    listed += [(role, flag, {}) for role, flags in reports.flags.items() for flag in flags]
    flags = [(role, flag) for role, flag, _ in listed]
    for role, flag, details in listed:
        on, off = value_for(flag, True, flags), value_for(flag, False, flags)
        if on is None or off is None:
            raise InputError(
                f"as {role}, {flag.place} is {'never' if on is None else 'always'} set; check its values"
            )
        uses.append(Use(flag.place, "switches", {"role": role, "on": on, "off": off, **details}))
    for heard in sorted(reports.messages, key=lambda each: each.message.frame_id):
        period = heard.period or heard.timeout / REPORTS_PER_TIMEOUT
        for page in _pages(heard.message, (use.place for use in uses)):
            yield _message(heard.message, page, period, heard.protection, uses)


def _pages(message: Message, places: Iterable[Place]) -> list[bytes]:
    """Frames with nothing but multiplexers in them, which together select all of the message's places."""
    pages: list[bytes] = []
    for place in sorted(places, key=lambda each: -len(each.page)):
        if place.message is message and not any(map(place.is_selected, pages)):
            page = bytes(message.length)
            for multiplexer, values in place.page:
                page = multiplexer.field.write(page, min(values))
            pages.append(page)
    return pages


def _role(name: str) -> str:
    return "steeringWheelAngle" if name == "steering" else name


def _analogue(name: str, quantity: Quantity, ratio: float) -> Use:
    gain = ratio if name == "steering" else 1
    details = {"role": _role(name), "factor": gain * quantity.factor, "offset": gain * quantity.offset}
    return Use(quantity.place, "analogues", details)


def _message(message: Message, page: bytes, period: float, protection: Protection, uses: list[Use]) -> Json:
    if message.is_fd or message.length > 8:
        raise InputError(
            f"{message.name} is CAN FD, which the rig's socketcand bus cannot carry; use a real bus"
        )
    described: Json = {
        "name": message.name,
        "id": message.frame_id,
        "extended": message.is_extended_frame,
        "length": message.length,
        "periodMs": round(1000 * period, 6),
        "analogues": [],
        "switches": [],
        "constants": [],
    }
    multiplexers = [Place(message, signal) for signal in message.signals if signal.is_multiplexer]
    selectors = [
        Use(each, "constants", {"value": each.read(page), "isMultiplexer": True}) for each in multiplexers
    ]
    for place, section, details in [*selectors, *uses]:
        if place.message is message and place.is_selected(page):
            described[section].append({**details, "signal": _signal(place)})
    if protection.counter:
        described["counter"] = _counter(protection.counter)
    if protection.checksum:
        described["checksum"] = _checksum(protection.checksum)
    return described


def _field(field: BitField) -> Json:
    return {"start": field.start, "length": field.length, "bigEndian": field.order == "big"}


def _signal(place: Place) -> Json:
    signal = place.signal
    if signal.is_float and signal.length == HALF_FLOAT_BITS:
        raise InputError(f"{place} is a 16-bit float, which the rig cannot play; use --can")
    low, high = place.range
    return {
        "name": str(place),
        **_field(place.field),
        "type": "float" if signal.is_float else "signed" if signal.is_signed else "unsigned",
        "scale": signal.scale,
        "offset": signal.offset,
        "range": [max(low, -sys.float_info.max), min(high, sys.float_info.max)],  # JSON has no infinity
    }


def _counter(counter: Counter) -> Json:
    complement = {"complement": _field(counter.complement)} if counter.complement else {}
    return {"field": _field(counter.field), "first": counter.first, "cycle": counter.cycle, **complement}


def _checksum(checksum: Checksum) -> Json:
    algorithm = checksum.algorithm
    crc = {
        "kind": "crc",
        "polynomial": algorithm.polynomial,
        "reflectIn": algorithm.reflect_in,
        "reflectOut": algorithm.reflect_out,
    }
    return {
        **(crc if algorithm.kind in CRC_WIDTHS else {"kind": algorithm.kind}),
        "field": _field(checksum.field),
        "initial": algorithm.start,
        "finalXor": algorithm.final_xor,
        "over": checksum.over,
    }
