import pytest
from edited import edited, frame
from kit_check import report
from test_kits import dataspeed2, toyota

from cilqr_shim.gateway.decoder import Decoder
from cilqr_shim.gateway.states import Cause

TWO_OVERRIDES = "override: WheelInfo.Taken", "override: [WheelInfo.Taken, BrakeInfo.Taken]"


def protected(kit, name, count, **signals):
    usual = dict(kit.reports)[name]
    return report(kit, name, usual._replace(signals={**usual.signals, **signals}), count)


def test_one_module_does_not_clear_the_override_of_another(tmp_path):
    mapping = edited(tmp_path, "unit", TWO_OVERRIDES)
    decoder = Decoder(mapping)
    decoder.receive(frame(mapping, "BrakeInfo", Taken=1), 0)
    decoder.receive(frame(mapping, "WheelInfo"), 0)
    assert decoder.override
    decoder.receive(frame(mapping, "BrakeInfo"), 0)
    assert not decoder.override


def test_an_override_counts_though_its_frame_has_an_angle_out_of_range(tmp_path):
    mapping = edited(tmp_path, "unit")
    decoder = Decoder(mapping)
    assert decoder.receive(frame(mapping, "WheelInfo", Taken=1, Angle=12), 0) == {}
    assert decoder.override


@pytest.mark.parametrize("defect", ["checksum", "counter", "length", "reserved"])
def test_a_bad_frame_sets_an_override_and_does_not_clear_one(tmp_path, defect):
    kit, decoder = dataspeed2(), Decoder(edited(tmp_path, "like-dataspeed2"))

    def hear_bad(count, driver):
        angle = {"Angle": -819.2} if defect == "reserved" else {}
        bad = protected(kit, "WheelState", 0 if defect == "counter" else count, Driver=driver, **angle)
        bad.data[0] ^= defect == "checksum"
        bad.data = bad.data[: 2 if defect == "length" else 8]
        assert decoder.receive(bad, 0) == {}
        return decoder.override

    assert decoder.receive(protected(kit, "WheelState", 0), 0)
    assert [hear_bad(1, driver=0), hear_bad(2, driver=1), hear_bad(3, driver=0)] == [False, True, True]


def test_a_frame_too_short_for_its_flag_says_nothing(tmp_path):
    decoder = Decoder(edited(tmp_path, "like-toyota"))
    short = protected(toyota(), "Cruise", 0)
    short.data = short.data[:1]
    decoder.receive(short, 0)
    assert not decoder.override


def test_a_fault_is_heard_beside_an_error_value_but_not_from_a_damaged_frame(tmp_path):
    mapping = edited(tmp_path, "like-dataspeed2", ("fault: Overall.Broken", "fault: WheelState.Broken"))
    decoder, damaged = Decoder(mapping), protected(dataspeed2(), "WheelState", 0, Broken=1)
    damaged.data[0] ^= 1
    decoder.receive(damaged, 0)
    assert not decoder.fault
    decoder.receive(protected(dataspeed2(), "WheelState", 1, Broken=1, Angle=-819.2), 0)
    assert decoder.fault


@pytest.mark.parametrize("signals", [{"Good": 0, "Speed": 5}, {"Good": 1, "Speed": 0x7FFE * 0.005}])
def test_a_speed_that_is_marked_invalid_is_withheld_and_then_a_problem(tmp_path, signals):
    mapping = edited(tmp_path, "like-pacmod3", ("[-160|160]", "[0|0]"))
    decoder, bad = Decoder(mapping), frame(mapping, "Travel", **signals)
    assert [decoder.receive(bad, 0) for _ in range(5)] == [{}] * 5
    reason = "Travel keeps arriving with a value that is marked as invalid."
    assert decoder.problem(0) == (Cause.CORRUPT_FEEDBACK, reason)


def test_a_sum_counts_only_while_its_flag_in_another_message_is_set(tmp_path):
    mapping = edited(tmp_path, "like-toyota", ("ratio: 15", "ratio: 1"))
    decoder, wheel = Decoder(mapping), frame(mapping, "Wheel", Coarse=9, Fine=-0.4)
    heard = [decoder.receive(wheel, 0)]
    for warming in (0, 1):
        decoder.receive(protected(toyota(), "Column", 0, Warming=warming), 0)
        heard.append(decoder.receive(wheel, 0))
    assert heard == [{}, {"steering": pytest.approx(0.1501, abs=1e-4)}, {}]


def test_a_slow_report_does_not_loosen_the_time_out_of_the_speed(tmp_path):
    mapping = edited(tmp_path, "like-pix")
    decoder = Decoder(mapping)

    def hear(now, *names):
        for name in names:
            decoder.receive(frame(mapping, name), now)
        return decoder.problem(now)

    assert hear(0, "Overall", "GasState", "BrakeState", "WheelState") is None
    assert hear(0.11, "BrakeState", "WheelState").reason == "No GasState has arrived for 100 ms."
    assert hear(0.8, "GasState", "BrakeState", "WheelState") is None
    assert hear(0.91, "GasState", "BrakeState", "WheelState").reason == "No Overall has arrived for 900 ms."


def test_one_page_of_a_report_can_go_stale_alone(tmp_path):
    only_pedals = (
        ("  PedalState: *state\n", ""),
        ("  speed: Overall.Speed\n", ""),
        ("  steering: WheelState", "  speed: Overall.Speed\n  steering: WheelState"),
    )
    mapping = edited(tmp_path, "like-raptor", *only_pedals, ("  yawRate: Turning.Rate\n", ""))
    decoder = Decoder(mapping)
    assert decoder.receive(frame(mapping, "PedalState", Page=1, Brake=50), 0) == {"brake": 0.5}
    assert decoder.receive(frame(mapping, "PedalState", Page=0, Gas=20), 0.2) == {"throttle": 0.2}
    assert decoder.problem(0.2).reason == "No PedalState.Brake has arrived for 100 ms."


def test_enabled_needs_every_module_and_a_gear_between_two_is_not_corrupt(tmp_path):
    mapping = edited(tmp_path, "like-pacmod3")
    decoder, seen = Decoder(mapping), []
    for name, engaged in [("GasState", 1), ("BrakeState", 0), ("WheelState", 1), ("BrakeState", 1)]:
        decoder.receive(frame(mapping, name, Engaged=engaged), 0)
        seen.append(decoder.enabled)
    assert (seen, decoder.in_drive) == ([None, None, False, True], None)
    decoder.receive(frame(mapping, "LeverState", Value=9), 0)
    assert (decoder.in_drive, decoder.counters()["corrupt"]) == (False, 0)


def test_a_two_bit_counter_survives_two_lost_frames_and_is_noticed_when_frozen(tmp_path):
    kit, decoder = dataspeed2(), Decoder(edited(tmp_path, "like-dataspeed2"))
    heard = [bool(decoder.receive(protected(kit, "Travel", count), 0)) for count in (0, 1, 3, 6, 6, 7)]
    assert heard == [True, True, True, True, False, True]
    assert decoder.counters() == {"corrupt": 0, "repeated": 1, "lost": 3}
