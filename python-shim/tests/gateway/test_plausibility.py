"""Each bound from both sides."""

import math

import pytest

from cilqr_shim.gateway.limits import PERIOD, Command, Limits, Rules
from cilqr_shim.gateway.plausibility import Plausibility
from cilqr_shim.gateway.pose import Ego
from cilqr_shim.gateway.single_track import SingleTrack

CAR = SingleTrack(2.5, 0)
POSE = {"x", "y", "heading"}


def new(period=None, **limits):
    return Plausibility(Limits(**limits), Rules(), lambda name: period if name == "speed" else None)


def ego(speed=0, yaw_rate=0, slip=0, x=0, y=0, heading=0):
    return Ego(x, y, heading, speed, yaw_rate, slip)


def noticed(state, seconds=5, checks=None, names=None, saying=""):
    """When the first doubt comes, if it does. `state` gives the ego, the wheel and the command at a time."""
    checks = checks or new()
    for period in range(round(seconds / PERIOD)):
        checks.check(*state(period * PERIOD), CAR, 100 + period * PERIOD)
        if checks.reason:
            assert names is None or checks.distrusted == names
            assert saying in checks.reason
            return pytest.approx(period * PERIOD, abs=0.011)
    return None


def pedals(speed, throttle=0, brake=0):
    return lambda time: (ego(speed(time)), 0, Command(throttle, brake, 0))


@pytest.mark.parametrize(
    ("name", "speed", "dt", "most"),
    [
        ("speed", 0, 0.1, 2),
        ("speed", 20, 0.01, 1.65),
        ("speed", -20, 0, 1.65),
        ("yawRate", 20, 0.02, 0.3),
        ("steering", 20, 0.02, 0.11),
        ("heading", 20, 0.02, 0.09),
        ("x", 20, 0.1, 2.7),
        ("y", 0, 0.1, 0.7),
        ("y", None, 0.1, 5.7),
    ],
)
@pytest.mark.parametrize("side", [-1, 1])
def test_a_jump_is_dropped(name, speed, dt, most, side):
    for share, is_kept in [(0.98, True), (1.02, False)]:
        checks, first = new(), {name: 1} if speed is None else {name: 1, "speed": speed}
        assert checks.admit(first, 7) == first
        later = {name: first[name] + side * share * most, "brake": 1}
        assert checks.admit(later, 7 + dt) == (later if is_kept else {"brake": 1})
        assert (checks.dropped, checks.reason) == (not is_kept, None)


def test_a_burst_of_slow_reports_is_judged_by_their_cycle():
    checks = new(period=0.1)
    assert all(checks.admit({"speed": speed}, 7) for speed in (0, 1.9, 3.8))


def test_a_heading_may_pass_half_a_turn():
    checks = new()
    assert all(checks.admit({"heading": heading}, 7) for heading in (3.14, -3.14))


def test_three_jumps_in_a_row_are_a_lie_and_the_first_reason_is_kept():
    checks = new()
    kept = [bool(checks.admit({"speed": speed}, 7)) for speed in (8, 0, 0, 8, 0, 0, 8, 0, 0)]
    assert (kept.count(True), checks.dropped, checks.reason) == (3, 6, None)
    assert checks.admit({"speed": 0}, 7) == {"speed": 0}
    checks.check(ego(-5), 0, Command(0, 0, 0), CAR, 7)
    assert (checks.distrusted, checks.reason) == ({"speed"}, "The reported speed jumped from 8 to 0.")
    assert all(checks.admit({"x": x}, 7 + x / 40) for x in (0, 4, 8))


def test_a_lasting_jump_that_is_forgiven_is_followed_and_not_held_against_the_car():
    checks = new()
    kept = [bool(checks.admit({"speed": speed}, 7, forgive=True)) for speed in (8, 0, 0, 0, 0)]
    assert (kept, checks.distrusted, checks.reason) == ([True, False, False, True, True], set(), None)


@pytest.mark.parametrize(
    ("speed", "slip", "is_backwards"),
    [(-0.29, 0, False), (-0.31, 0, True), (0.31, math.pi, True), (0.5, 2, False), (5, 1.5, False)],
)
def test_going_backwards(speed, slip, is_backwards):
    when = noticed(lambda _: (ego(speed, slip=slip), 0, Command(0, 0, 0)), 1, names=set(), saying="backwards")
    assert when == (0 if is_backwards else None)


@pytest.mark.parametrize(
    ("speed", "throttle", "when"),
    [
        (lambda _: 0, 0.21, 2),
        (lambda _: 0, 0.2, None),
        (lambda _: 20, 0.61, 2),
        (lambda _: 20, 0.59, None),
        (lambda time: 0.19 * time, 0.9, 2),
        (lambda time: 0.21 * time, 0.9, None),
        (lambda time: 10 + abs(time - 1) / 2, 0.9, None),
        (lambda time: 0.5 * (time >= 1), 0.9, 3.01),
    ],
)
def test_throttle_must_give_speed(speed, throttle, when):
    saying = "2 s of throttle gave no more speed. Check the speed signal, the gear"
    assert noticed(pedals(speed, throttle), names={"speed"}, saying=saying) == when


def test_throttle_is_timed_from_when_it_was_last_pressed():
    assert noticed(lambda time: (ego(), 0, Command(0.5 * (time % 2 < 1.9), 0, 0))) is None


@pytest.mark.parametrize(
    ("speed", "throttle", "limit", "when"),
    [
        (lambda _: 5, 0.15, 0.15, 2.01),
        (lambda _: 5, 0.14, 0.15, None),
        (lambda time: 5 + time // 1.5 / 100, 0.15, 0.15, None),
        (lambda _: 5, 0, 0, None),
    ],
)
def test_a_speed_may_not_be_frozen_under_the_most_throttle_allowed(speed, throttle, limit, when):
    checks = new(throttle=limit)
    assert noticed(pedals(speed, throttle), 5, checks, {"speed"}, "read 5 m/s through 2 s") == when


@pytest.mark.parametrize(
    ("speed", "later", "when"),
    [
        (lambda _: 20, Command(0.4, 0, 0), 3.17),
        (lambda _: 20, Command(0, 0.1, 0), 3.36),
        (lambda _: 20, Command(0.2, 0, 0), None),
        (lambda _: 1.1, Command(0, 0.1, 0), 3.36),
        (lambda _: 1, Command(0, 0.2, 0), None),
        (lambda time: 20 + time // 2.9 / 100, Command(0.4, 0, 0), None),
    ],
)
def test_a_speed_may_not_be_frozen_while_the_pedals_change(speed, later, when):
    def state(time):
        return ego(speed(time)), 0, later if time > 2.999 else Command(0.12, 0, 0)

    assert noticed(state, names={"speed"}, saying="m/s as the pedals change") == when


@pytest.mark.parametrize(
    ("speed", "brake", "when"),
    [
        (lambda _: 10, 0.35, 2),
        (lambda _: 10, 0.34, None),
        (lambda time: 10 + time, 1, 2),
        (lambda time: 10 - 0.21 * time, 1, None),
        (lambda _: 0.41, 1, 2),
        (lambda _: 0.4, 1, None),
    ],
)
def test_braking_must_take_speed(speed, brake, when):
    assert noticed(pedals(speed, brake=brake), names={"speed"}, saying="braking did not lower") == when


@pytest.mark.parametrize(
    ("speed", "reported", "when"),
    [(5, 0.144, None), (5, 0.146, 0.5), (5, 0.056, None), (5, 0.054, 0.5), (1, 0, None), (1.1, 0, 0.5)],
)
@pytest.mark.parametrize("side", [-1, 1])
def test_the_wheel_must_follow_its_command(speed, reported, when, side):
    turning = ego(speed, side * speed * reported / 2.5)
    state = turning, side * reported, Command(0, 0, side * 0.1)
    assert noticed(lambda _: state, names={"steering"}, saying="The road wheels read") == when


@pytest.mark.parametrize(("lag", "when"), [(0.45, None), (0.9, 1.15)])
def test_the_wheel_may_lag_its_command(lag, when):
    def state(time):
        angle = 0.2 * max(0, time - lag)
        return ego(2, 2 * angle / 2.5), angle, Command(0, 0, 0.2 * time)

    assert noticed(state, 2.5) == when


# The slack is 0.015 rad/s, and 0.002 more for each m/s.
@pytest.mark.parametrize(
    ("speed", "steering", "least", "most"),
    [(20, 0, -0.055, 0.055), (5, 0.1, 0.075, 0.346), (20, 0.05, -0.005, 0.696), (0.5, 0.5, 0.039, 0.191)],
)
@pytest.mark.parametrize("side", [-1, 1])
def test_the_yaw_rate_must_fit_the_steering(speed, steering, least, most, side):
    for yaw_rate, when in [
        (least - 0.003, 0.5),
        (least + 0.003, None),
        (most - 0.003, None),
        (most + 0.003, 0.5),
    ]:
        state = ego(speed, side * yaw_rate), side * steering, Command(0, 0, side * steering)
        assert (
            noticed(lambda _, state=state: state, 1, names={"yawRate"}, saying="The yaw rate reads") == when
        )


@pytest.mark.parametrize(("yaw_rate", "is_doubted"), [(0.42, False), (0.44, True)])
def test_a_rig_without_tyre_slip_is_believed_at_speed(yaw_rate, is_doubted):
    checks = new()
    for period in range(100):
        checks.check(ego(40, yaw_rate), 0.02, Command(0, 0, 0.02), SingleTrack(2.5, 0.002), period * PERIOD)
    assert bool(checks.reason) == is_doubted


def test_two_disagreements_are_timed_apart():
    def state(time):
        return ego(5, 0.5 * (time > 0.3)), 0, Command(0, 0, 0.1 * (time < 0.01))

    assert noticed(state, names={"yawRate"}) == 0.81


@pytest.mark.parametrize(
    ("reported", "names", "saying"),
    [
        (ego(20, x=1.79, y=2.39), set(), ""),
        (ego(20, x=1.81, y=2.41), {"speed", *POSE}, "position is 3.0 m from"),
        (ego(0, -0.5, x=1.99), set(), ""),
        (ego(0, -0.5, x=2.01), {"speed", *POSE}, "position is 2.0 m from"),
        (ego(heading=math.tau - 0.099), set(), ""),
        (ego(heading=-0.101), {"yawRate", *POSE}, "heading is 0.10 rad from"),
    ],
)
def test_the_pose_must_fit_the_reckoning(reported, names, saying):
    checks = new()
    moved = reported._replace(x=reported.x + 50, y=reported.y - 9, heading=reported.heading + 1)
    checks.check_pose(moved, ego(x=50, y=-9, heading=1))
    assert checks.distrusted == names
    assert saying in (checks.reason or "")
