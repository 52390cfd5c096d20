import math

import pytest

from cilqr_shim.gateway.pose import Ego
from cilqr_shim.gateway.stop_path import BadPathError, StopPath

TIGHTEST = 0.2  # 1/m
# At 20 m/s and 2.5 m/s², a stop takes 10 + 80 m, and the path needs 5 more.
CAR = Ego(0, 0, 0, 20, 0, 0)


def path(length=100, curvature=lambda _: 0, spacing=1.0, start=(0, 0), heading=0):
    points = [start]
    for step in range(round(length / spacing)):
        heading += curvature(step * spacing) * spacing * (1 if step else 0.5)
        x, y = points[-1]
        points.append((x + spacing * math.cos(heading), y + spacing * math.sin(heading)))
    return points


def turn(curvature, first, last=1000):
    return lambda station: curvature if first <= station <= last else 0


@pytest.mark.parametrize(
    ("points", "car"),
    [
        (path(95), CAR),
        (path(101, start=(-5, 0.99)), CAR),
        (path(start=(0.9, 0)), CAR),
        (path(heading=2.24), CAR._replace(heading=1.9, slip_angle=0.1)),
        (path(heading=3.1), CAR._replace(heading=-3.1)),
        (path(heading=1), CAR._replace(speed=0.5)),
        (path(199.5, spacing=0.5), CAR),
        (path(10, spacing=5), CAR._replace(speed=0)),
        (path(curvature=turn(0.0199, 0)), CAR),
        (path(curvature=turn(-0.039, 50)), CAR),
        (path(curvature=turn(0.19, 85)), CAR),
        (path(curvature=turn(0.5, 92)), CAR),
        (path(110, turn(0.1, 1, 1), start=(-5, -0.4), heading=-0.05), CAR),
        (path(100, turn(0.1, 0)), CAR._replace(speed=8)),
    ],
)
def test_a_path_that_will_do(points, car):
    assert StopPath(points).check(car, 2.5, TIGHTEST) is None


@pytest.mark.parametrize(
    ("points", "car", "flaw"),
    [
        (path(1), CAR, "has 2 points, and needs 3 to 400"),
        (path(400), CAR, "has 401 points"),
        (path(spacing=0.49), CAR, "0.5 to 5 m apart"),
        ([*path(), (105.1, 0)], CAR, "0.5 to 5 m apart"),
        ([(0, 0), *path()], CAR, "0.5 to 5 m apart"),
        (path(start=(0, -1.1)), CAR, "passes 1.1 m from the car"),
        (path(start=(1.1, 0)), CAR, "passes 1.1 m from the car"),
        (path(start=(-103, 0)), CAR, "passes 3.0 m from the car"),
        (path(heading=-0.26), CAR._replace(speed=0.6), "points 0.26 rad from"),
        (path(94), CAR, "has 94 m of the 95 m"),
        (path(start=(-6, 0)), CAR, "has 94 m of the 95 m"),
        (path(curvature=turn(0.0201, 1, 2)), CAR, "on a radius of 49.8 m"),
        (path(110, turn(-0.041, 60, 60), start=(-10, 0)), CAR, "on a radius of 24.4 m"),
        (path(curvature=turn(0.21, 90, 90)), CAR, "on a radius of 4.8 m"),
    ],
)
def test_a_path_that_will_not(points, car, flaw):
    with pytest.raises(BadPathError, match=flaw):
        StopPath(points).check(car, 2.5, TIGHTEST)


def test_a_car_on_the_path_is_given_its_curvature_on_each_lap():
    circle = StopPath(path(150, turn(0.1, 0)))
    for station in range(140):
        car = Ego(10 * math.sin(station / 10), 10 - 10 * math.cos(station / 10), station / 10, 3, 0.3, 0)
        assert circle.curvature_for(car) == pytest.approx(0.1, abs=0.002)


def test_a_bend_is_steered_for_a_lag_before_it_comes():
    bend = StopPath(path(curvature=turn(0.01, 50)))
    steered = [bend.curvature_for(CAR._replace(x=x)) for x in (45, 45.5, 46)]
    assert steered == pytest.approx([0, 0.005, 0.01], abs=8e-4)


@pytest.mark.parametrize(
    ("car", "curvature"),
    [
        (CAR._replace(y=0.98), -0.98 / 14**2),
        (CAR._replace(y=-0.9, speed=1), 0.1),
        (CAR._replace(y=-4 * math.sin(0.07), heading=0.07), -0.01),
    ],
)
def test_an_error_is_closed_over_a_length_that_grows_with_speed(car, curvature):
    assert StopPath(path()).curvature_for(car) == pytest.approx(curvature)


def test_curvature_is_interpolated_between_points_far_apart():
    bend = StopPath(path(curvature=turn(0.004, 52), spacing=4))
    assert bend._tangent(49)[1] == pytest.approx(0.001)
