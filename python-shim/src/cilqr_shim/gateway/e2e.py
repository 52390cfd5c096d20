"""End-to-end protection: a rolling counter and a checksum, anywhere in a frame."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum
from functools import reduce
from operator import xor

from crccheck.crc import Crc

from .bit_field import BitField

# Under half the cycle of a four-bit counter, so that an old frame cannot pass for a new one. A shorter
# counter cannot tell an old frame from a few lost ones, and has only to change.
MAX_COUNTER_STEP = 7
CRC_WIDTHS = {"crc8": 8, "crc16": 16}


@dataclass(frozen=True)
class Counter:
    field: BitField
    first: int
    last: int
    complement: BitField | None = None  # carries the counter with each bit inverted

    @property
    def cycle(self) -> int:
        return self.last - self.first + 1

    def write(self, data: bytes, sequence: int) -> bytes:
        value = self.first + sequence % self.cycle
        data = self.field.write(data, value)
        return self.complement.write(data, ~value) if self.complement else data

    def sequence(self, data: bytes) -> int:
        return self.field.read(data) - self.first


@dataclass(frozen=True)
class Algorithm:
    kind: str  # sum, xor, crc8 or crc16
    start: int = 0
    final_xor: int = 0
    polynomial: int = 0  # without its highest term
    reflect_in: bool = False
    reflect_out: bool = False

    def of(self, data: bytes) -> int:
        if self.kind == "sum":
            value = sum(data, self.start)
        elif self.kind == "xor":
            value = reduce(xor, data, self.start)
        else:
            crc = Crc(CRC_WIDTHS[self.kind], self.polynomial, self.start, self.reflect_in, self.reflect_out)
            value = crc.calc(data)
        return value ^ self.final_xor


@dataclass(frozen=True)
class Checksum:
    field: BitField
    algorithm: Algorithm
    # The bytes that go in, in order, with the checksum's own bits at 0. An int is the index of a byte of the
    # frame. A tuple is a table that the counter indexes, so one of a single value is a constant.
    over: tuple[int | tuple[int, ...], ...]

    def write(self, data: bytes, sequence: int) -> bytes:
        data = self.field.write(data, 0)
        covered = (data[part] if isinstance(part, int) else part[sequence % len(part)] for part in self.over)
        return self.field.write(data, self.algorithm.of(bytes(covered)))


@dataclass(frozen=True)
class Protection:
    counter: Counter | None = None
    checksum: Checksum | None = None

    @property
    def fields(self) -> dict[str, BitField]:
        fields = {
            "counter": self.counter and self.counter.field,
            "counter's complement": self.counter and self.counter.complement,
            "checksum": self.checksum and self.checksum.field,
        }
        return {role: field for role, field in fields.items() if field}

    def role_at(self, field: BitField) -> str | None:
        return next((role for role, own in self.fields.items() if own.bits & field.bits), None)

    def protect(self, data: bytes, sequence: int) -> bytes:
        if self.counter:
            data = self.counter.write(data, sequence)
        return self.checksum.write(data, sequence) if self.checksum else data

    def is_intact(self, data: bytes) -> bool:
        return data == self.protect(data, self.counter.sequence(data) if self.counter else 0)


class Defect(Enum):
    LENGTH = "the wrong length"
    CRC = "a wrong CRC"
    REPEATED = "a frozen counter"
    ORDER = "a counter out of order"
    RANGE = "a value out of range"
    INVALID = "a value that is marked as invalid"


class SequenceCheck:
    """Follows the frames of one message."""

    def __init__(self, protection: Protection) -> None:
        self._protection = protection
        self._sequence: int | None = None
        self._damaged = 0
        self.lost = 0

    def defect(self, data: bytes) -> Defect | None:
        if not self._protection.is_intact(data):
            self._damaged += 1
            return Defect.CRC
        counter = self._protection.counter
        if counter is None:
            return None
        sequence = counter.sequence(data)
        step = 1 if self._sequence is None else (sequence - self._sequence) % counter.cycle
        damaged, self._damaged, self._sequence = self._damaged, 0, sequence
        if step == 0:
            return Defect.REPEATED
        if step > MAX_COUNTER_STEP:
            return Defect.ORDER
        self.lost += max(0, step - 1 - damaged)
        return None
