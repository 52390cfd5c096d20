"""Ties the gateway's quantities, which are SI and left positive, to the signals of a DBC."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Mapping, cast

import cantools

# cantools 40 has it only here, and later versions still do.
from cantools.database import UnsupportedDatabaseFormatError  # type: ignore[attr-defined]
from cantools.database.can import Database, Message, Signal

from ...link.messages import InputError
from .entry import Entry
from .text_file import read_text

DBC_CODE_PAGE = "cp1252"  # cantools' default for the format
DEGREE = math.pi / 180
PEDAL = {"fraction": 1.0, "%": 0.01, "percent": 0.01}
LENGTH = {"m": 1.0, "cm": 0.01, "mm": 0.001}
SPEED = {"m/s": 1.0, "km/h": 1 / 3.6, "kph": 1 / 3.6, "mph": 0.44704}
ANGLE = {"rad": 1.0, "deg": DEGREE, "°": DEGREE}
TURN_RATE = {f"{unit}/s": factor for unit, factor in ANGLE.items()}


@dataclass(frozen=True)
class Place:
    message: Message
    signal: Signal

    def __str__(self) -> str:
        return f"{self.message.name}.{self.signal.name}"

    @cached_property
    def range(self) -> tuple[float, float]:
        """What both the signal's bits and its declared range allow, in the DBC's unit."""
        signal = self.signal
        low, high = -math.inf, math.inf
        if not signal.is_float:
            first = -(1 << signal.length - 1) if signal.is_signed else 0
            ends = first, first + (1 << signal.length) - 1
            low, high = sorted(raw * signal.scale + signal.offset for raw in ends)
        if signal.minimum is None or signal.maximum is None:
            return low, high
        return max(low, signal.minimum), min(high, signal.maximum)

    def code(self, entry: Entry, default: float | None = None) -> float:
        """A number that stands for a state, exactly as a frame that carries it is decoded."""
        low, high = self.range
        wanted = entry.number(low, high) if default is None else default
        conversion = self.signal.conversion
        carried = cast(float, conversion.raw_to_scaled(conversion.numeric_scaled_to_raw(wanted), False))
        if not (low <= wanted <= high and math.isclose(carried, wanted, abs_tol=1e-9)):
            entry.refuse(
                f"{self} cannot be {wanted:g}; "
                f"give a value from {low:g} to {high:g} in steps of {abs(self.signal.scale):g}"
            )
        return carried

    @property
    def bits(self) -> list[int]:
        """Bit 0 is the least significant of byte 0."""
        start, length = self.signal.start, self.signal.length
        if self.signal.byte_order == "little_endian":
            return list(range(start, start + length))
        # A big-endian signal runs down each byte; XOR with 7 mirrors a position within its byte.
        return [((start ^ 7) + step) ^ 7 for step in range(length)]


@dataclass(frozen=True)
class Quantity:
    place: Place
    factor: float
    offset: float

    def from_bus(self, value: float) -> float:
        return value * self.factor + self.offset

    def to_bus(self, value: float) -> float:
        return (value - self.offset) / self.factor


@dataclass(frozen=True)
class Flag:
    """A report that is set while its signal has one of the `active` values, or else any but zero."""

    place: Place
    active: tuple[float, ...]

    def from_bus(self, value: float) -> float:
        return value in self.active if self.active else value != 0


@dataclass(frozen=True)
class Switch:
    place: Place
    active: float
    inactive: float


class Catalogue:
    """Finds a DBC's signals, and remembers which entry asked for each."""

    def __init__(self, path: Path) -> None:
        self._file = path.name
        self._messages = {message.name: message for message in _read_dbc(path).messages}
        self.uses: list[tuple[Place, Entry]] = []

    def message(self, entry: Entry, name: str) -> Message:
        return self._messages[entry.match(name, self._messages, f"a message of {self._file}")]

    def place(self, entry: Entry) -> Place:
        message_name, dot, signal_name = entry.text().partition(".")
        if not dot:
            entry.refuse(f'"{message_name}" names no signal; write Message.Signal')
        message = self.message(entry, message_name)
        if message.is_multiplexed():
            entry.refuse(f"{message.name} is multiplexed; use a message with one layout")
        signals = {signal.name: signal for signal in message.signals}
        place = Place(message, signals[entry.match(signal_name, signals, f"a signal of {message.name}")])
        if place.signal.scale == 0:
            entry.refuse(f"{self._file} gives {place} a factor of 0; correct the DBC")
        for other in (used.message for used, _ in self.uses if used.message is not message):
            if (other.frame_id, other.is_extended_frame) == (message.frame_id, message.is_extended_frame):
                entry.refuse(f"{self._file} gives {message.name} the ID of {other.name}; correct the DBC")
        self.uses.append((place, entry))
        return place

    def quantity(self, entry: Entry, units: Mapping[str, float], ratio: float = 1.0) -> Quantity:
        fields = _long_form(entry, "unit", "sign", "offset")
        place = self.place(fields["signal"])
        declared = (place.signal.unit or "").strip().lower()
        if "unit" in fields:
            unit = fields["unit"].choice(units)
            if units.get(declared, units[unit]) != units[unit]:
                fields["unit"].refuse(f"the DBC gives {place} in {declared}, not {unit}; correct one of them")
        elif declared in units:
            unit = declared
        else:
            entry.refuse(f"the DBC gives {place} no known unit; add `unit:` with {' or '.join(units)}")
        sign = int(fields["sign"].choice(["1", "+1", "-1"])) if "sign" in fields else 1
        offset = fields["offset"].number() if "offset" in fields else 0.0
        return Quantity(place, sign * units[unit] / ratio, offset)

    def flag(self, entry: Entry) -> Flag:
        fields = _long_form(entry, "active")
        place = self.place(fields["signal"])
        active = fields["active"].items() if "active" in fields else []
        return Flag(place, tuple(map(place.code, active)))

    def switch(self, entry: Entry) -> Switch:
        fields = _long_form(entry, "active", "inactive")
        place = self.place(fields["signal"])
        active = place.code(fields["active"]) if "active" in fields else place.code(entry, 1)
        inactive = place.code(fields["inactive"]) if "inactive" in fields else place.code(entry, 0)
        if active == inactive:
            entry.refuse(f"{place} would be {active:g} whether enabled or not; set active and inactive apart")
        return Switch(place, active, inactive)


def _long_form(entry: Entry, *options: str) -> dict[str, Entry]:
    return {"signal": entry} if entry.is_scalar else entry.fields(["signal"], options)


def _read_dbc(path: Path) -> Database:
    try:
        database = cantools.database.load_string(read_text(path, DBC_CODE_PAGE), "dbc")
    except UnsupportedDatabaseFormatError as error:
        raise InputError(f"{path}: {str(error.e_dbc)[:200]}; correct the DBC") from error
    if not isinstance(database, Database) or not database.messages:
        raise InputError(f"{path}: the DBC has no messages; name the one for this bus")
    return database
