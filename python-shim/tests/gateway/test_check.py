"""The dry check."""

import pytest
from edited import KITS, edited

from cilqr_shim.check.summary import summarise
from cilqr_shim.check.text import lines
from cilqr_shim.gateway.mapping.vehicle_mapping import load_mapping

UNPROTECTED = [f"{what} in {where}" for where in ("reports", "commands") for what in ("checksum", "counter")]


def missing(mapping):
    return [gap["missing"] for gap in summarise(mapping)["missing"]]


def test_the_frames_and_the_load_of_a_plain_unit(tmp_path):
    summary = summarise(edited(tmp_path, "unit"))
    # 0.2, 0.35 and 15 · 0.05 in thousandths, low byte first.
    assert [list(each["frames"].values()) for each in summary["sent"]] == [
        ["000000", "01c800", "010000"],
        ["000000", "010000", "015e01"],
        ["000000", "01ee02", "010000"],
    ]
    # A classic frame of n bytes has at most 55 + 10 n bits.
    assert summary["load"]["sent"] == pytest.approx(3 * 85 / 0.033 / 500_000, abs=1e-4)
    assert summary["load"]["heard"] == pytest.approx((85 + 105) / 0.033 / 500_000, abs=1e-4)


def test_each_gap_is_named_until_it_is_closed(tmp_path):
    bare = edited(tmp_path, "unit", ("  enabled: WheelInfo.Active\n", ""))
    assert missing(bare) == [
        "enabled",
        "fault",
        "gear",
        "validity",
        *UNPROTECTED,
        "distance cap",
        "wheelbase",
    ]
    changes = ("fullSteer: 0.6", "fullSteer: 0.6, wheelbase: 3"), ("", "limits: { distance: 100 }")
    assert missing(edited(tmp_path, "like-dataspeed2", *changes)) == ["counter in commands"]
    assert {"prompt override", "yaw rate"} < set(missing(edited(tmp_path, "like-pix")))
    toyota = edited(tmp_path, "like-toyota", ("    inactive: 0\n", ""), ("period: 0.03", "period: 0.1"))
    assert {"signed speed", "enable", "prompt commands"} < set(missing(toyota))


def test_a_mapping_for_shadow_mode_says_so(tmp_path):
    text = (KITS / "unit.yaml").read_text()
    commands = text[text.index("commands:") : text.index("reports:")]
    mapping = edited(tmp_path, "unit", (commands, ""), ("  override: WheelInfo.Taken\n", ""))
    assert {"override", "commands"} < set(missing(mapping))
    assert "\nSent" not in lines(summarise(mapping))


@pytest.mark.parametrize(
    ("name", "line"),
    [
        ("like-raptor", "Mode multiplexer: 2"),
        ("like-raptor", "On enable: 1 after 40 ms, else 0"),
        ("like-pacmod3", "Value gear: 2 (Forward), else 0 (Keep)"),
        ("like-pacmod3", "Speed speed: 1 for 1 m/s; invalid at 163.83 or 163.835"),
        ("like-pix", "Front steering: -859.44 for 1 rad"),
        ("like-pix", "Overall 0x4B3, 8 bytes, every 200 ms, time-out 900 ms"),
        ("like-toyota", "Hands override: above 100 or below -100"),
        ("like-toyota", "Spare always 0"),
    ],
)
def test_the_page_gives_each_signal_its_role(name, line):
    assert line.split() in map(str.split, lines(summarise(load_mapping(KITS / f"{name}.yaml"))))
