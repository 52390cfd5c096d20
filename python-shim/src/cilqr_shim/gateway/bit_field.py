"""An unsigned integer somewhere in a frame."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Literal


@dataclass(frozen=True)
class BitField:
    """Placed as in a DBC: `start` is its lowest bit if it is little-endian, and its highest if not."""

    start: int
    length: int
    order: Literal["little", "big"] = "little"

    @property
    def mask(self) -> int:
        return (1 << self.length) - 1

    @cached_property
    def bits(self) -> frozenset[int]:
        """Bit 0 is the least significant of byte 0."""
        # A big-endian field runs down each byte; XOR with 7 mirrors a position within its byte.
        mirror = 7 if self.order == "big" else 0
        return frozenset(((self.start ^ mirror) + step) ^ mirror for step in range(self.length))

    @cached_property
    def end(self) -> int:
        """The length in bytes of the shortest frame that holds it."""
        return max(self.bits) // 8 + 1

    def read(self, data: bytes) -> int:
        return int.from_bytes(data, self.order) >> self._shift(data) & self.mask

    def write(self, data: bytes, value: int) -> bytes:
        shift = self._shift(data)
        others = int.from_bytes(data, self.order) & ~(self.mask << shift)
        return (others | (value & self.mask) << shift).to_bytes(len(data), self.order)

    def _shift(self, data: bytes) -> int:
        return self.start if self.order == "little" else 8 * len(data) - (self.start ^ 7) - self.length
