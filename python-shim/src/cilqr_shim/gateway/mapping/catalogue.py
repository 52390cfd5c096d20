"""Reads the entries that name a signal."""

from __future__ import annotations

import math
import re
from dataclasses import replace
from pathlib import Path
from typing import Mapping

from cantools.database.can import Message

from .dbc import Dbc, DbcError
from .entry import Entry
from .signals import Flag, Place, Quantity
from .units import ANGLE, CURVATURE, TORQUE, Dimension, canonical, dimension_of

SCALING = ["unit", "sign", "offset"]
THRESHOLDS = ["above", "below", "magnitudeAbove"]
NO_TORQUE = (
    "steering by torque is not supported, since it needs a controller of the angle that is tuned to the car; "
    "use the kit's command of angle or curvature"
)


class Catalogue:
    """Finds a DBC's signals, and remembers which entry asked for each."""

    def __init__(self, path: Path) -> None:
        self._file = path.name
        self._dbc = Dbc(path)
        self.uses: list[tuple[Place, Entry]] = []

    def name(self, entry: Entry, name: str) -> str:
        return entry.match(name, self._dbc.names, f"a message of {self._file}")

    def place(self, entry: Entry, declared: tuple[float, float] | None = None) -> Place:
        message_name, dot, _ = entry.text().partition(".")
        if not dot:
            entry.refuse(f'"{message_name}" names no signal; write Message.Signal')
        try:
            message = self._dbc.message(self.name(entry, message_name))
        except DbcError as error:
            entry.refuse(f"{error}; correct the DBC")
        place = replace(place_in(message, entry), declared=declared)
        if place.signal.scale == 0:
            entry.refuse(f"{self._file} gives {place} a factor of 0; correct the DBC")
        if place.range[0] > place.range[1]:
            entry.refuse(f"{self._file} gives {place} a range that its bits cannot hold; correct the DBC")
        for other in (used.message for used, _ in self.uses if used.message is not message):
            if (other.frame_id, other.is_extended_frame) == (message.frame_id, message.is_extended_frame):
                entry.refuse(f"{self._file} gives {message.name} the ID of {other.name}; correct the DBC")
        self.uses.append((place, entry))
        return place

    def quantity(self, fields: Mapping[str, Entry], dimension: Dimension, ratio: float = 1.0) -> Quantity:
        place = self.place(fields["signal"], _range(fields["range"]) if "range" in fields else None)
        sign = int(fields["sign"].choice(["1", "+1", "-1"])) if "sign" in fields else 1
        return Quantity(
            place,
            factor=sign * _unit_factor(place, fields, dimension) / ratio,
            offset=fields["offset"].number() if "offset" in fields else 0.0,
            reserved=_reserved(place, fields),
            inactive=code(place, fields["inactive"]) if "inactive" in fields else None,
        )

    def flag(self, entry: Entry) -> Flag:
        fields = long_form(entry, "active", *THRESHOLDS, "reserved")
        place = self.place(fields["signal"])
        active = tuple(code(place, item) for item in fields["active"].items()) if "active" in fields else ()
        above, below, magnitude = (fields[key].number() if key in fields else None for key in THRESHOLDS)
        if magnitude is not None:
            if above is not None or below is not None:
                entry.refuse("magnitudeAbove sets both thresholds; remove it, or above and below")
            above, below = magnitude, -magnitude
        flag = Flag(place, active, above, below, _reserved(place, fields))
        low, high = place.range
        floor, ceiling = (
            low if below is None else max(low, below),
            high if above is None else min(high, above),
        )
        if floor > ceiling or ((above, below) != (None, None) and (floor, ceiling) == (low, high)):
            entry.refuse(
                f"this would be set always or never, since {place} holds {low:g} to {high:g}; move it"
            )
        return flag


def long_form(entry: Entry, *options: str) -> dict[str, Entry]:
    return {"signal": entry} if entry.is_scalar else entry.fields(["signal"], options)


def place_in(message: Message, entry: Entry) -> Place:
    """The signal that an entry names, with or without its message."""
    prefix, dot, name = entry.text().rpartition(".")
    if dot and prefix.casefold() != message.name.casefold():
        entry.refuse(f'"{entry.text()}" is not a signal of {message.name}; name one that is')
    signals = {signal.name: signal for signal in message.signals}
    return Place(message, signals[entry.match(name, signals, f"a signal of {message.name}")])


def code(place: Place, entry: Entry, default: float | None = None) -> float:
    """A number that stands for a state, exactly as a frame that carries it is decoded."""
    low, high = place.range
    wanted = entry.number(low, high) if default is None else default
    carried = place.scaled(place.raw(wanted))
    if not (low <= wanted <= high and math.isclose(carried, wanted, abs_tol=1e-9)):
        entry.refuse(
            f"{place} cannot be {wanted:g}; "
            f"give a value from {low:g} to {high:g} in steps of {abs(place.signal.scale):g}"
        )
    return carried


def _range(entry: Entry) -> tuple[float, float]:
    ends = [item.number() for item in entry.items()]
    if len(ends) != 2 or ends[0] >= ends[1]:
        entry.refuse("a range is two rising numbers; write it as [-125, 125], in the signal's unit")
    return ends[0], ends[1]


def _reserved(place: Place, fields: Mapping[str, Entry]) -> tuple[float, ...]:
    """Makers give these raw: as the number, or for a signed signal also as its bits."""
    items = fields["reserved"].items() if "reserved" in fields else []
    low, high = place.raw_range
    raws = (item.integer(low, place.field.mask) for item in items)
    return tuple(place.scaled(raw - (1 << place.signal.length) if raw > high else raw) for raw in raws)


def _unit_factor(place: Place, fields: Mapping[str, Entry], dimension: Dimension) -> float:
    entry, written = fields.get("unit", fields["signal"]), (place.signal.unit or "").strip()
    declared, given = canonical(written), canonical(fields["unit"].text()) if "unit" in fields else None
    found = dimension_of(declared)
    if dimension in (ANGLE, CURVATURE) and found != dimension.name:
        is_named_torque = re.search("torq|trq", f"{place.signal.name} {written}", re.IGNORECASE)
        if is_named_torque or TORQUE in (found, dimension_of(given or "")):
            entry.refuse(f"{place} is a torque, and {NO_TORQUE}")
    if found not in (None, dimension.name):
        entry.refuse(
            f"the DBC gives {place} in {written}, which is {found}; name a signal of {dimension.name}"
        )
    if given is None:
        if found is None:
            entry.refuse(
                f"the DBC gives {place} no known unit; add `unit:` with {' or '.join(dimension.units)}"
            )
        return dimension.units[declared]
    unit = entry.match(given, dimension.units, f"a unit of {dimension.name}")
    if found and unit != declared:
        entry.refuse(f"the DBC gives {place} in {written}, not {unit}; correct one of them")
    return dimension.units[unit]
