import math

import can
import pytest
from bench import CRUISE, Bench, Car, KitCar, flip_a_bit

from cilqr_shim.gateway import replies
from cilqr_shim.gateway.limits import PERIOD, Command
from cilqr_shim.gateway.mapping.autosar import PROFILES
from cilqr_shim.gateway.timing import Histogram, Schedule

TURN = Command(0.2, 0, 0.02)


def test_it_drives_on_and_keeps_the_pose_whole_under_delay_and_loss():
    bench = Bench()
    bench.delay, bench.loss = 2, 0.02
    bench.run(0.2).engage()
    truth = {}
    for _ in range(1000):
        bench.run(PERIOD, TURN)
        truth[bench.now] = bench.car.x, bench.car.y
        ego, times = bench.feedback()["ego"], list(truth)[-12:]
        if len(times) == 12:
            reported_at = times[times.index(ego["stamp"]) - bench.delay]
            assert math.dist((ego["x"], ego["y"]), truth[reported_at]) < 0.005
    assert bench.outcome() == ("engaged", "request")
    assert bench.feedback()["counters"]["lost"] == pytest.approx(100, rel=0.25)
    assert bench.feedback()["commandToReport"] == pytest.approx(0.0425)


def test_a_short_run_of_damage_is_dropped_and_counted():
    bench = Bench.engaged()
    before = bench.feedback()["ego"]["x"]
    intact, bench.tamper = bench.tamper, flip_a_bit
    assert bench.run(0.04, CRUISE).feedback()["ego"]["x"] == before
    bench.tamper = intact
    counters = bench.run(0.2, CRUISE).feedback()["counters"]
    assert (bench.outcome()[0], counters["corrupt"], counters["lost"]) == ("engaged", 20, 0)


@pytest.mark.parametrize(("data", "defect"), [("FFFF0000", "out of range"), ("10", "the wrong length")])
def test_an_unprotected_frame_is_still_checked(data, defect):
    bench = Bench.engaged(KitCar())
    for _ in range(5):
        frame = can.Message(arbitration_id=180, is_extended_id=False, data=bytes.fromhex(data))
        bench.gateway.receive(frame, bench.now)
    assert defect in bench.supervisor.reason
    assert bench.feedback()["ego"]["speed"] == pytest.approx(20, abs=0.1)


@pytest.mark.parametrize(
    "kind", [{"is_extended_id": True}, {"is_error_frame": True}, {"is_remote_frame": True}]
)
def test_other_traffic_is_ignored(kind):
    bench = Bench.engaged()
    for _ in range(10):
        bench.gateway.receive(
            can.Message(**{"arbitration_id": 529, "is_extended_id": False, **kind}), bench.now
        )
    assert bench.feedback()["counters"]["corrupt"] == 0


def test_the_kit_gets_its_own_layout():
    frame = Bench.engaged(KitCar()).run(0.2, Command(0.3, 0, math.radians(2))).sent[-1]
    assert (frame.arbitration_id, frame.is_extended_id) == (0x18FF1010, True)
    # Automatic and counter 34 mod 15; 30.0%, 0% and Drive; 33° to the left as (780 − 33) / 0.1
    assert frame.data[1:].hex(" ") == "24 4b 00 03 1d 2e 00"
    assert PROFILES["1"].build([0x123], 8).is_intact(bytes(frame.data))


def test_a_pose_is_integrated_where_none_is_reported():
    bench = Bench.engaged(KitCar())
    bench.loss = 0.02
    ego, car = bench.run(10, TURN).feedback()["ego"], bench.car
    assert car.y > 100
    # The origin is where the first report found the car.
    assert math.dist((ego["x"] + 20 * PERIOD, ego["y"]), (car.x, car.y)) < 0.25
    assert ego["heading"] == pytest.approx(car.heading, abs=0.002)


def test_the_default_limits_pass_the_swerve_of_the_cut_in():
    # 0.25 rad/s at 20 m/s is 0.05 rad on the built-in car, and about as much again to turn in.
    swerve = Command(0, 7.6 / 12, 0.1)
    assert Bench.engaged().run(0.15, swerve).sent_command == swerve


def test_limiting_is_counted():
    bench = Bench.engaged(KitCar())
    before = bench.feedback()["counters"]["throttleLimited"]
    counters = bench.run(0.5, Command(1, 0, 0)).feedback()["counters"]
    assert bench.car.throttle == pytest.approx(0.4)
    assert (counters["throttleLimited"] - before, counters["steerLimited"]) == (50, 0)


def test_the_brake_wins_over_the_throttle():
    assert Bench.engaged().run(0.1, Command(1, 0.2, 0)).sent_command == (0, 0.2, 0)


def test_latency_runs_from_feedback_to_the_first_frame_of_each_command():
    bench = Bench.engaged(Car()).run(0.05)
    latency = replies.statistics(bench.gateway, bench.now)["feedbackToBus"]
    assert (latency["count"], latency["max"]) == (10, pytest.approx(0.75 * PERIOD))


def test_the_schedule_neither_drifts_nor_bursts():
    schedule = Schedule()
    for _ in range(1000):
        schedule.served(schedule.due + 0.004)
    assert (schedule.due, schedule.missed) == (pytest.approx(10), 0)
    schedule.served(10.035)
    assert (schedule.due, schedule.missed) == (pytest.approx(10.04), 3)
    assert schedule.jitter.summary()["max"] == pytest.approx(0.031)


def test_quantiles():
    histogram = Histogram()
    assert histogram.summary() is None
    for milliseconds in range(200, 0, -1):
        histogram.add(milliseconds / 1000)
    assert histogram.summary() == pytest.approx(
        {"count": 200, "mean": 0.1005, "p50": 0.1, "p99": 0.198, "max": 0.2}
    )
