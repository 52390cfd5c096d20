"""AUTOSAR end-to-end protection: a CRC and a rolling counter at the start of each frame.

The layouts follow the tests of zariiii9003/autosar-e2e and cantools' helpers, not the standard's text.
"""

from __future__ import annotations

from binascii import crc_hqx
from dataclasses import dataclass
from enum import Enum
from typing import ClassVar

from crccheck.crc import Crc8Autosar, Crc8GsmA

MAX_COUNTER_STEP = 7  # under half the shortest cycle, so that an old frame cannot pass for a new one


@dataclass(frozen=True)
class Profile:
    data_ids: tuple[int, ...]

    ID_COUNT: ClassVar[int] = 1
    MAX_ID: ClassVar[int] = 0xFFFF
    CRC_BYTES: ClassVar[int] = 1
    COUNTER_BITS: ClassVar[int] = 4
    CYCLE: ClassVar[int]

    def crc(self, data: bytes) -> int:
        raise NotImplementedError

    @property
    def header_bits(self) -> int:
        return 8 * self.CRC_BYTES + self.COUNTER_BITS

    def counter(self, data: bytes) -> int:
        return data[self.CRC_BYTES] % (1 << self.COUNTER_BITS)

    def protect(self, data: bytes, sequence: int) -> bytes:
        frame = bytearray(data)
        frame[self.CRC_BYTES] += sequence % self.CYCLE - self.counter(data)
        frame[: self.CRC_BYTES] = self.crc(bytes(frame)).to_bytes(self.CRC_BYTES, "little")
        return bytes(frame)

    def is_intact(self, data: bytes) -> bool:
        carried = int.from_bytes(data[: self.CRC_BYTES], "little")
        return carried == self.crc(data) and self.counter(data) < self.CYCLE


class Profile1(Profile):
    CYCLE = 15

    def crc(self, data: bytes) -> int:
        # SAE J1850's polynomial with a start value and final XOR of zero is catalogued as CRC-8/GSM-A.
        return int(Crc8GsmA.calc(self.data_ids[0].to_bytes(2, "little") + data[1:]))


class Profile2(Profile):
    ID_COUNT = 16
    MAX_ID = 0xFF
    CYCLE = 16

    def crc(self, data: bytes) -> int:
        return int(Crc8Autosar.calc(data[1:] + bytes([self.data_ids[self.counter(data)]])))


class Profile5(Profile):
    CRC_BYTES = 2
    COUNTER_BITS = 8
    CYCLE = 256

    def crc(self, data: bytes) -> int:
        return crc_hqx(data[2:] + self.data_ids[0].to_bytes(2, "little"), 0xFFFF)


PROFILES: dict[str, type[Profile]] = {"1": Profile1, "2": Profile2, "5": Profile5}


class Defect(Enum):
    LENGTH = "the wrong length"
    CRC = "a wrong CRC"
    REPEATED = "a frozen counter"
    ORDER = "a counter out of order"
    RANGE = "a value out of range"


class SequenceCheck:
    """Follows the frames of one message."""

    def __init__(self, profile: Profile) -> None:
        self._profile = profile
        self._counter: int | None = None
        self._damaged = 0
        self.lost = 0

    def defect(self, data: bytes) -> Defect | None:
        if not self._profile.is_intact(data):
            self._damaged += 1
            return Defect.CRC
        counter = self._profile.counter(data)
        step = 1 if self._counter is None else (counter - self._counter) % self._profile.CYCLE
        damaged, self._damaged, self._counter = self._damaged, 0, counter
        if step == 0:
            return Defect.REPEATED
        if step > MAX_COUNTER_STEP:
            return Defect.ORDER
        self.lost += max(0, step - 1 - damaged)
        return None
