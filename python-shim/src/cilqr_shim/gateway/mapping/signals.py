"""Ties the gateway's quantities, which are SI and left positive, to the signals of a DBC."""

from __future__ import annotations

import math
import struct
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from cantools.database.can import Message, Signal

from ..bit_field import BitField

FLOATS = {16: "<e", 32: "<f", 64: "<d"}


class Selector(NamedTuple):
    """A signal is in a frame only while this multiplexer has one of these raw values."""

    multiplexer: Place
    values: frozenset[int]


@dataclass(frozen=True)
class Place:
    message: Message
    signal: Signal
    declared: tuple[float, float] | None = None  # in place of a range that the DBC has wrong

    def __str__(self) -> str:
        return f"{self.message.name}.{self.signal.name}"

    @cached_property
    def field(self) -> BitField:
        signal = self.signal
        return BitField(signal.start, signal.length, "big" if signal.byte_order == "big_endian" else "little")

    @cached_property
    def page(self) -> tuple[Selector, ...]:
        """The outermost multiplexer first; empty for a signal that every frame has."""
        if self.signal.multiplexer_signal is None or not self.signal.multiplexer_ids:
            return ()
        multiplexer = Place(self.message, self.message.get_signal_by_name(self.signal.multiplexer_signal))
        return (*multiplexer.page, Selector(multiplexer, frozenset(self.signal.multiplexer_ids)))

    @cached_property
    def raw_range(self) -> tuple[int, int]:
        first = -(1 << self.signal.length - 1) if self.signal.is_signed else 0
        return first, first + self.field.mask

    @cached_property
    def range(self) -> tuple[float, float]:
        """What both the signal's bits and its declared range allow, in the DBC's unit."""
        signal = self.signal
        low, high = (-math.inf, math.inf) if signal.is_float else sorted(map(self.scaled, self.raw_range))
        least, most = self.declared or (signal.minimum, signal.maximum)
        return (low, high) if least is None or most is None else (max(low, least), min(high, most))

    def scaled(self, raw: float) -> float:
        return raw * self.signal.scale + self.signal.offset

    def raw(self, value: float) -> float:
        raw = (value - self.signal.offset) / self.signal.scale
        return raw if self.signal.is_float else round(raw)

    def holds(self, value: float) -> bool:
        low, high = self.range
        slack = abs(self.signal.scale) / 2
        return math.isfinite(value) and low - slack <= value <= high + slack

    def is_selected(self, data: bytes) -> bool:
        return all(each.field.end <= len(data) and each.field.read(data) in ids for each, ids in self.page)

    def read(self, data: bytes) -> float | None:
        """In the DBC's unit; None if the frame is too short for it, or is another page."""
        if len(data) < self.field.end or not self.is_selected(data):
            return None
        raw, length = self.field.read(data), self.signal.length
        if self.signal.is_float:
            return self.scaled(struct.unpack(FLOATS[length], raw.to_bytes(length // 8, "little"))[0])
        return self.scaled(raw - (1 << length) if raw > self.raw_range[1] else raw)

    def write(self, data: bytes, value: float) -> bytes:
        raw = self.raw(value)
        if self.signal.is_float:
            raw = int.from_bytes(struct.pack(FLOATS[self.signal.length], raw), "little")
        return self.field.write(data, int(raw))


@dataclass(frozen=True)
class Quantity:
    """SI value = the signal's value · factor + offset."""

    place: Place
    factor: float
    offset: float = 0.0
    reserved: tuple[float, ...] = ()  # of a report: the signal's values that mean error or not available
    inactive: float | None = None  # of a command: the signal's value while the gateway is not in control

    def from_bus(self, value: float) -> float:
        return value * self.factor + self.offset

    def to_bus(self, value: float) -> float:
        return (value - self.offset) / self.factor


@dataclass(frozen=True)
class Flag:
    """A report that is set while its signal has an `active` value, or is `above` or `below` a threshold.

    With none of these, it is set by any value but zero.
    """

    place: Place
    active: tuple[float, ...] = ()
    above: float | None = None
    below: float | None = None
    reserved: tuple[float, ...] = ()

    def from_bus(self, value: float) -> bool:
        if not self.active and self.above is None and self.below is None:
            return value != 0
        return (
            value in self.active
            or (self.above is not None and value > self.above)
            or (self.below is not None and value < self.below)
        )


@dataclass(frozen=True)
class Measurement:
    """A reported quantity: the sum of its terms, which share a frame, while all of `valid` are set."""

    terms: tuple[Quantity, ...]
    valid: tuple[Flag, ...] = ()

    @property
    def message(self) -> Message:
        return self.terms[0].place.message


@dataclass(frozen=True)
class Switch:
    """A command with two values."""

    place: Place
    active: float
    inactive: float
    delay: float = 0.0  # s from taking control until an enable is active
