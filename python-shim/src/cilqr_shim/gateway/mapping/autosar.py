"""AUTOSAR's E2E profiles, as presets of a counter and a checksum at the start of a frame.

The layouts follow the tests of zariiii9003/autosar-e2e and cantools' helpers, not the standard's text.
"""

from __future__ import annotations

from typing import Callable, NamedTuple, Sequence

from ..bit_field import BitField
from ..e2e import Algorithm, Checksum, Counter, Protection


class Profile(NamedTuple):
    build: Callable[[Sequence[int], int], Protection]  # from the data IDs and the frame's length
    id_count: int
    max_id: int


def _low_then_high(data_id: int) -> tuple[tuple[int], tuple[int]]:
    return (data_id & 0xFF,), (data_id >> 8,)


def _profile_1(ids: Sequence[int], length: int) -> Protection:
    over = (*_low_then_high(ids[0]), *range(1, length))
    crc = Algorithm("crc8", polynomial=0x1D)
    return Protection(Counter(BitField(8, 4), 0, 14), Checksum(BitField(0, 8), crc, over))


def _profile_2(ids: Sequence[int], length: int) -> Protection:
    over = (*range(1, length), tuple(ids))
    crc = Algorithm("crc8", polynomial=0x2F, start=0xFF, final_xor=0xFF)
    return Protection(Counter(BitField(8, 4), 0, 15), Checksum(BitField(0, 8), crc, over))


def _profile_5(ids: Sequence[int], length: int) -> Protection:
    over = (*range(2, length), *_low_then_high(ids[0]))
    crc = Algorithm("crc16", polynomial=0x1021, start=0xFFFF)
    return Protection(Counter(BitField(16, 8), 0, 255), Checksum(BitField(0, 16), crc, over))


PROFILES = {
    "1": Profile(_profile_1, 1, 0xFFFF),
    "2": Profile(_profile_2, 16, 0xFF),
    "5": Profile(_profile_5, 1, 0xFFFF),
}
