import math

import msgpack
import pytest

from cilqr_shim.link.messages import Fields, ProtocolError, pack_table


@pytest.mark.parametrize(
    "frame",
    [
        b"",
        b"\xc1",
        msgpack.packb([1, 2]),
        msgpack.packb({"a": 1}) + b"\x00",
        msgpack.packb({"a": "long"})[:-1],
        b"\xdd\x01\xc9\xc3\x80",  # claims thirty million items
        b"\x91" * 50_000,
    ],
    ids=range(7),
)
def test_only_one_whole_map_is_a_frame(frame):
    with pytest.raises(ProtocolError):
        Fields.decode(frame)


@pytest.mark.parametrize("value", [None, True, "1", math.nan, math.inf, -0.1, 1.1])
def test_a_number_is_finite_and_in_range(value):
    with pytest.raises(ProtocolError, match="throttle must be"):
        Fields({"throttle": value}).number("throttle", 0, 1)


def test_an_integer_serves_as_a_number():
    assert Fields({"throttle": 1}).number("throttle", 0, 1) == 1.0


def test_a_table_keeps_every_bit():
    rows = [(0.1, -1e300), (2.0**53, 5e-324)]
    assert Fields({"rows": pack_table(rows)}).table("rows", 2) == rows


@pytest.mark.parametrize("rows", [[(1, 2, 3)], [(1, math.nan)], [(math.inf, -math.inf)]])
def test_a_table_has_whole_finite_rows(rows):
    with pytest.raises(ProtocolError):
        Fields({"rows": pack_table(rows)}).table("rows", 2)
