import pytest

from cilqr_shim.gateway.limits import Command, Limits, clamp

IDLE = Command(0, 0, 0)


def held(limits, wanted, periods, speed=0, start=IDLE):
    for _ in range(periods):
        start = limits.step(start, wanted, speed)
    return start


@pytest.mark.parametrize(
    ("speed", "angle", "rate"),
    [(0, 0.6, 0.9), (5, 0.6, 0.9), (6, 0.552, 0.9), (25, 0.12, 0.6), (32.5, 0.095, 0.475), (70, 0.08, 0.4)],
)
@pytest.mark.parametrize("side", [-1, 1])
def test_the_steering_limits_fall_with_speed(speed, angle, rate, side):
    assert held(Limits(), Command(0, 0, side), 100, speed).steering == pytest.approx(side * angle)
    assert held(Limits(), Command(0, 0, side), 10, speed).steering == pytest.approx(side * rate / 10)


def test_a_wheel_beyond_its_limit_comes_back_at_the_allowed_rate():
    turned = Command(0, 0, 0.5)
    assert held(Limits(), turned, 10, 40, start=turned).steering == pytest.approx(0.46)


def test_pedals_rise_at_their_rates_to_their_limits():
    limits = Limits(throttle=0.4, throttle_rate=2, brake=0.7, brake_rate=3)
    assert [held(limits, Command(1, 0, 0), n).throttle for n in (10, 50)] == pytest.approx([0.2, 0.4])
    assert [held(limits, Command(0, 1, 0), n).brake for n in (10, 50)] == pytest.approx([0.3, 0.7])
    assert held(limits, IDLE, 10, start=Command(0, 0.7, 0)).brake == pytest.approx(0.4)
    assert held(limits, Command(-1, -1, 0), 1) == IDLE


@pytest.mark.parametrize("wanted", [Command(0, 1, 0), Command(1, 0.01, 0), IDLE])
def test_a_gentle_throttle_is_still_lifted_at_once(wanted):
    limits = Limits(throttle=0.4, throttle_rate=0.2)
    assert held(limits, wanted, 1, start=Command(0.4, 0, 0)).throttle == 0


def test_the_throttle_waits_until_the_brake_is_off():
    braking = Command(0, 0.2, 0)
    assert held(Limits(), Command(1, 0, 0), 2, start=braking) == pytest.approx((0, 0.04, 0))
    assert held(Limits(), Command(1, 0, 0), 3, start=braking) == pytest.approx((0.06, 0, 0))


def test_clamp():
    assert [clamp(value, 1, 3) for value in (0, 2, 4)] == [1, 2, 3]
