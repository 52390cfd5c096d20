from math import pi

import carla
import pytest

from cilqr_shim.carla_service.handedness import Upright, upright_of
from cilqr_shim.carla_service.map_parser import read_map
from cilqr_shim.carla_service.scenery import Parked, vehicles_of


def test_a_parser_that_does_not_finish_is_ended():
    assert read_map("<OpenDRIVE/>", (), 0.001).failure == "it has not finished after 0.001 s"


def test_a_mesh_that_is_mirrored_and_modelled_on_its_side_gives_the_same_box():
    box = carla.BoundingBox(carla.Location(10, 5, 0.75), carla.Vector3D(0.9, 0.75, -2.3))
    box.rotation = carla.Rotation(roll=90)
    upright = upright_of(box)
    assert upright._replace(heading=upright.heading % pi) == pytest.approx(
        Upright(10, -5, 0, pi / 2, 4.6, 1.8, 1.5), abs=1e-5
    )


def test_a_wheel_widens_its_car_and_the_next_car_stays_apart():
    car = Upright(0, 0, 0, 0, 4.6, 1.8, 1.5)
    wheel = Upright(1.4, 0.9, 0, 0, 0.7, 0.2, 0.7)
    first, second = vehicles_of(Parked("static.car", box) for box in (wheel, car, car._replace(y=1.9)))
    assert first.box == pytest.approx(car._replace(y=0.05, width=1.9))
    assert second.box == car._replace(y=1.9)
