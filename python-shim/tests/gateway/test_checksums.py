"""A maker's own counter and checksum, as a mapping describes them."""

from binascii import crc_hqx

import pytest
from edited import edited
from kit_check import OUTPUTS, transmit

from cilqr_shim.gateway.e2e import Algorithm

SIGNALS = """BO_ 258 WheelCmd: 8 PC
 SG_ Count : 26|3@1+ (1,0) [0|7] "" Unit
 SG_ Nibble : 4|4@1+ (1,0) [0|15] "" Unit
 SG_ Little : 32|16@1+ (1,0) [0|65535] "" Unit
 SG_ Big : 55|16@0+ (1,0) [0|65535] "" Unit
"""


def frames(folder, settings):
    changes = (
        ("BO_ 258 WheelCmd: 3 PC\n", SIGNALS),
        ("", f"messages: {{ WheelCmd: {{ otherSignals: 0, {settings} }} }}"),
    )
    sends = transmit(edited(folder, "unit", *changes), [OUTPUTS[2]])
    return [bytes(frame.data) for _, _, frame in sends if frame.arbitration_id == 258]


# From the catalogue of CRC algorithms in crccheck: SAE J1850, Maxim's 1-Wire, Modbus, X-25 and XMODEM.
@pytest.mark.parametrize(
    ("algorithm", "check"),
    [
        (Algorithm("crc8", 0xFF, 0xFF, 0x1D), 0x4B),
        (Algorithm("crc8", 0, 0, 0x31, True, True), 0xA1),
        (Algorithm("crc16", 0xFFFF, 0, 0x8005, True, True), 0x4B37),
        (Algorithm("crc16", 0xFFFF, 0xFFFF, 0x1021, True, True), 0x906E),
        (Algorithm("crc16", 0, 0, 0x1021), 0x31C3),
    ],
)
def test_the_catalogued_check_values_of_123456789(algorithm, check):
    assert algorithm.of(b"123456789") == check


def test_a_crc_16_in_the_middle_over_the_rest_and_the_id_with_a_final_xor(tmp_path):
    method = "kind: crc16, polynomial: 0x1021, finalXor: 0x5F29, over: [data, id0, id1]"
    settings = f"checksum: {{ signal: Little, {method} }}"
    for data in frames(tmp_path, f"counter: Count, {settings}"):
        assert int.from_bytes(data[4:6], "little") == crc_hqx(data[:4] + data[6:] + b"\x02\x01", 0) ^ 0x5F29


def test_a_reflected_big_endian_crc_over_constants(tmp_path):
    method = "kind: crc16, polynomial: 0x8005, start: 0xFFFF, reflectIn: true, reflectOut: true"
    settings = f"checksum: {{ signal: Big, {method}, over: {{ constant: {list(b'123456789')} }} }}"
    assert frames(tmp_path, settings)[0][6:] == b"\x4b\x37"


def test_a_checksum_that_shares_its_byte_covers_the_other_half(tmp_path):
    for data in frames(tmp_path, "counter: Count, checksum: { signal: Nibble, kind: sum, start: 3 }"):
        assert data[0] >> 4 == (3 + data[0] % 16 + sum(data[1:])) % 16


def test_a_counter_of_any_range_can_choose_a_byte(tmp_path):
    checksum = "checksum: { signal: Big, kind: xor, over: [data1-2, { byCounter: [16, 32, 64] }] }"
    sent = frames(tmp_path, f"counter: {{ signal: Count, first: 2, last: 4 }}, {checksum}")[:4]
    assert [(data[3] >> 2, data[7] ^ data[1] ^ data[2]) for data in sent] == [
        (2, 16),
        (3, 32),
        (4, 64),
        (2, 16),
    ]
