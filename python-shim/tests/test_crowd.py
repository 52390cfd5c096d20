from types import SimpleNamespace

import pytest

from cilqr_shim.carla_service.crowd import ordinary_cars
from cilqr_shim.link.messages import RequestError


def world_with(**vehicles):
    def blueprint(name, facts):
        def get_attribute(key):
            return SimpleNamespace(as_str=lambda: facts[key], as_int=lambda: facts[key])

        return SimpleNamespace(id=name, has_attribute=facts.__contains__, get_attribute=get_attribute)

    library = SimpleNamespace(filter=lambda _: [blueprint(*each) for each in vehicles.items()])
    return SimpleNamespace(get_blueprint_library=lambda: library)


def test_a_car_is_known_by_its_base_type_in_any_case_or_else_by_its_wheels():
    world = world_with(
        own={"base_type": "car"},
        capital={"base_type": "Car"},
        blank={"base_type": "", "number_of_wheels": 4},
        untyped={"number_of_wheels": 4},
        truck={"base_type": "truck", "number_of_wheels": 4},
        bicycle={"number_of_wheels": 2},
        unknown={},
    )
    assert ordinary_cars(world, but="own") == ["blank", "capital", "untyped"]


def test_a_world_with_no_other_car_is_refused_with_the_cure():
    with pytest.raises(RequestError, match=r"no car but the ego's own.*drop background\.trafficManager"):
        ordinary_cars(world_with(own={"base_type": "car"}), but="own")
