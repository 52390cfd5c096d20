import random

import pytest
from cantools.autosar.end_to_end import apply_profile2_crc, apply_profile5_crc

from cilqr_shim.gateway.e2e import Defect, SequenceCheck
from cilqr_shim.gateway.mapping import autosar


def preset(number, *ids, length=8):
    return autosar.PROFILES[str(number)].build(ids, length)


PROFILES = [preset(1, 0x123), preset(2, *range(16)), preset(5, 0x1234)]


# From the tests of zariiii9003/autosar-e2e (MIT).
@pytest.mark.parametrize(
    ("profile", "counter", "start"),
    [
        (preset(1, 0x123), 0, "CC 00"),
        (preset(1, 0x123), 1, "91 01"),
        (preset(2, *[0] * 16), 1, "45 01"),
        (preset(2, *range(16)), 2, "BC 02 02 03 04 05 06 07"),
        (preset(5, 0x1234), 0, "1C CA 00"),
        (preset(5, 0x1234), 1, "CF 8D 01"),
    ],
)
def test_published_frames(profile, counter, start):
    frame = bytes.fromhex(start).ljust(8, b"\0")
    header = profile.counter.field.end
    payload = bytes(header) + frame[header:]
    assert profile.protect(payload, counter) == frame


def test_profiles_2_and_5_agree_with_cantools():
    draw = random.Random(1)
    for sequence in range(300):
        data = draw.randbytes(draw.choice([4, 8, 64]))
        ids = tuple(draw.randbytes(16))
        frame = preset(2, *ids, length=len(data)).protect(data, sequence)
        assert frame == apply_profile2_crc(frame, ids[sequence % 16])
        assert (frame[1], frame[2:]) == (data[1] & 0xF0 | sequence % 16, data[2:])
        data_id = draw.randrange(2**16)
        frame = preset(5, data_id, length=len(data)).protect(data, sequence)
        assert frame == apply_profile5_crc(frame, data_id)


@pytest.mark.parametrize("profile", PROFILES)
def test_any_flipped_bit_is_noticed(profile):
    frame = int.from_bytes(profile.protect(bytes(range(8)), 3), "little")
    assert not any(profile.is_intact((frame ^ 1 << bit).to_bytes(8, "little")) for bit in range(64))


@pytest.mark.parametrize("profile", PROFILES)
def test_the_counter_wraps_and_gaps_are_counted(profile):
    check = SequenceCheck(profile)
    assert not any(check.defect(profile.protect(bytes(8), sequence)) for sequence in range(0, 600, 2))
    assert check.lost == 299


@pytest.mark.parametrize("profile", PROFILES)
def test_repeated_and_old_frames_are_dropped(profile):
    check = SequenceCheck(profile)
    defects = [check.defect(profile.protect(bytes(8), sequence)) for sequence in [5, 5, 4, 5]]
    assert defects == [None, Defect.REPEATED, Defect.ORDER, None]
