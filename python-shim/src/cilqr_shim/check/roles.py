"""What each signal is used for, in words."""

from __future__ import annotations

from ..gateway.e2e import Protection
from ..gateway.mapping.commands import ACTUATORS, CommandMessage, Commands
from ..gateway.mapping.reports import QUANTITIES, Reported, ReportMessage
from ..gateway.mapping.signals import Flag, Place, Quantity
from ..gateway.mapping.units import Dimension


def sent_roles(sent: CommandMessage, page: bytes, commands: Commands) -> list[dict[str, str]]:
    """For every signal of one page."""
    roles = {place: f"always {_value(place, value)}" for place, value in commands.constants.items()}
    for name, quantities in commands.actuators.items():
        for quantity in quantities:
            idle = "" if quantity.inactive is None else f"; {quantity.inactive:g} while disabled"
            roles[quantity.place] = f"{name}: {_scaling(quantity, ACTUATORS[name])}{idle}"
    for name, switches in {
        "enable": commands.enables,
        "clear": commands.clears,
        "gear": commands.gears,
    }.items():
        for switch in switches:
            place, delay = switch.place, f" after {switch.delay * 1000:g} ms" if switch.delay else ""
            roles[place] = (
                f"{name}: {_value(place, switch.active)}{delay}, else {_value(place, switch.inactive)}"
            )
    rows = []
    for signal in sent.message.signals:
        place = Place(sent.message, signal)
        value = place.read(page)
        if value is not None:
            fixed = f"{'multiplexer:' if signal.is_multiplexer else 'always'} {_value(place, value)}"
            role = _protection(sent.protection, place) or roles.get(place, fixed)
            rows.append({"name": signal.name, "role": role})
    return rows


def heard_roles(heard: ReportMessage, reports: Reported) -> list[dict[str, str]]:
    """For the signals that are used."""
    rows = []
    for each, names in reports.signals.items():
        for name in names if each.place.message is heard.message else []:
            meaning = _condition(each) if isinstance(each, Flag) else _scaling(each, QUANTITIES[name])
            reserved = f"; invalid at {_values(each.place, each.reserved)}" if each.reserved else ""
            rows.append({"name": each.place.signal.name, "role": f"{name}: {meaning}{reserved}"})
    for signal in heard.message.signals:
        if role := _protection(heard.protection, Place(heard.message, signal)):
            rows.append({"name": signal.name, "role": role})
    return rows


def _protection(protection: Protection, place: Place) -> str | None:
    role, counter, checksum = protection.role_at(place.field), protection.counter, protection.checksum
    if role == "counter" and counter:
        return f"counter: {counter.first} to {counter.last}"
    if role == "checksum" and checksum:
        algorithm = checksum.algorithm
        polynomial = f", polynomial 0x{algorithm.polynomial:X}" if algorithm.polynomial else ""
        ends = f"start 0x{algorithm.start:X}, final XOR 0x{algorithm.final_xor:X}"
        return f"checksum: {algorithm.kind}{polynomial}, {ends}"
    return role


def _scaling(quantity: Quantity, dimension: Dimension) -> str:
    """So that a wrong unit, sign or ratio shows."""
    si = next(iter(dimension.units))
    one = "a full pedal" if si == "fraction" else f"1 {si}"
    zero = f", from {quantity.to_bus(0):g}" if quantity.offset else ""
    return f"{1 / quantity.factor:.5g} for {one}{zero}"


def _condition(flag: Flag) -> str:
    parts = [_values(flag.place, flag.active)] if flag.active else []
    parts += [
        f"{word} {at:g}" for word, at in (("above", flag.above), ("below", flag.below)) if at is not None
    ]
    return " or ".join(parts) or "any but 0"


def _values(place: Place, values: tuple[float, ...]) -> str:
    return " or ".join(_value(place, value) for value in values)


def _value(place: Place, value: float) -> str:
    choices = place.signal.choices
    name = choices.get(int(place.raw(value))) if choices and place.signal.scale else None
    return f"{value:g} ({name})" if name else f"{value:g}"
