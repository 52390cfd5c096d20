import random

import cantools
import pytest
from edited import edited
from kit_check import OUTPUTS, transmit

from cilqr_shim.gateway.gateway import Gateway
from cilqr_shim.gateway.limits import Command, Output
from cilqr_shim.gateway.transmitter import Transmitter

_, DISABLED, ENGAGED, *_ = OUTPUTS


def decoded(mapping, outputs, name, seconds=0.1):
    message = cantools.database.load_file(mapping.dbc, strict=False).get_message_by_name(name)
    sends = transmit(mapping, outputs, seconds)
    return [message.decode(frame.data) for _, _, frame in sends if frame.arbitration_id == message.frame_id]


@pytest.mark.parametrize(
    ("changes", "period"),
    [
        ([], 0.033),
        ([('Time" 33', 'Time" 0')], 0.01),
        ([("commands:\n", "commands:\n  period: 0.02\n")], 0.02),
        (
            [("commands:\n", "commands:\n  period: 0.02\n"), ("", "messages: { GasCmd: { period: 0.05 } }")],
            0.05,
        ),
    ],
)
def test_the_period_is_the_messages_or_the_common_one_or_the_dbcs_or_10_ms(tmp_path, changes, period):
    sends = transmit(edited(tmp_path, "unit", *changes), [ENGAGED])
    times = [now for now, _, frame in sends if frame.arbitration_id == 256]
    assert times[:10] == pytest.approx([period * cycle for cycle in range(10)])


def test_late_wakes_keep_the_spacing_and_the_rate_and_never_catch_up(tmp_path):
    transmitter, draw = Transmitter(edited(tmp_path, "like-pacmod3")), random.Random(1)
    now, last, previous, count = 0, {}, -1, 0
    while now < 30:
        now = max(now, transmitter.due) + draw.choice([0, 0, 0.0004, 0.003] * 20 + [0.03, 0.2])
        (frame,) = transmitter.take(ENGAGED, now)
        assert transmitter.take(ENGAGED, now + 0.0009) == []
        assert now - previous > 0.001 - 1e-9
        assert now - last.get(frame.arbitration_id, -1) > 0.033 / 2 - 1e-9
        previous = last[frame.arbitration_id] = now
        count += 1
    assert count > 0.6 * 5 * 30 / 0.033


def test_the_spacing_counts_from_when_the_adapter_took_the_frame(tmp_path):
    gateway = Gateway(edited(tmp_path, "like-pacmod3"), shadow=False)
    (first,) = gateway.tick(0)
    gateway.delivered(first, 0.0008)
    assert gateway.due == pytest.approx(0.0018)


def test_a_delayed_enable_follows_the_global_one_and_drops_with_it(tmp_path):
    mapping, outputs = edited(tmp_path, "like-raptor"), [DISABLED, ENGAGED, DISABLED, ENGAGED]
    master, wheel = (
        "".join(str(each["On"]) for each in decoded(mapping, outputs, name))
        for name in ("Master", "WheelOrder")
    )
    assert (master, wheel) == ("0000011111" * 2, "0000000111" * 2)


def test_a_commanded_speed_falls_to_zero_with_the_one_vouched_for(tmp_path):
    outputs = [Output(Command(0, 0.4, 0), True, False, speed) for speed in (10, 2, 1, 0)]
    frames = decoded(edited(tmp_path, "like-raptor-speed"), outputs, "GasOrder", seconds=0.02)
    assert [each["Speed"] for each in frames] == pytest.approx([8.2, 0.2, 0, 0])


def test_commands_on_two_pages_are_both_sent_with_one_counter(tmp_path):
    changes = (
        [("brake: BrakeOrder.Pedal", "brake: GasOrder.Effort")],
        [("  period: 0.02\n", "  period: 0.02\n  constants: { BrakeOrder.Mode: 1 }\n")],
    )
    mapping = edited(tmp_path, "like-raptor", *changes[0], *changes[1])
    frames = decoded(mapping, [ENGAGED._replace(command=Command(0.2, 0.3, 0))], "GasOrder", seconds=0.04)
    pages = [(each["Tick"], each["Mode"], each.get("Pedal"), each.get("Effort")) for each in frames]
    assert pages == [(0, 1, 20, None), (1, 2, None, 30), (2, 1, 20, None), (3, 2, None, 30)]


def test_a_float_is_sent_as_one(tmp_path):
    wide = ("WheelCmd: 3", "WheelCmd: 5"), ("Value : 8|16@1- (0.001,0)", "Value : 8|32@1- (1,0)")
    mapping = edited(tmp_path, "unit", *wide, ("BA_DEF_ ", "SIG_VALTYPE_ 258 Value : 1;\nBA_DEF_ "))
    assert decoded(mapping, [ENGAGED], "WheelCmd")[0]["Value"] == pytest.approx(1.5)
