from math import inf
from types import SimpleNamespace

import carla
import pytest

from cilqr_shim.carla_service.actors import ActorRegistry
from cilqr_shim.carla_service.handedness import Pose


def count(type_id, centre, extent):
    """The descriptions and rows of a world with one actor besides the ego."""
    box = carla.BoundingBox(carla.Location(*centre), carla.Vector3D(*extent))
    actor = SimpleNamespace(id=2, type_id=type_id, bounding_box=box)
    state = SimpleNamespace(id=2, get_transform=carla.Transform, get_velocity=carla.Vector3D)
    registry = ActorRegistry(SimpleNamespace(get_actors=lambda _: [actor]), 1, lambda _: None)
    states = registry.register([state])
    return registry.take_newcomers(), registry.rows(states, 0, Pose(0, 0, 0, 0), {})


def test_a_prop_without_a_mesh_is_left_out():
    assert count("static.prop.mesh", [-inf] * 3, [-inf] * 3) == ([], [])


@pytest.mark.parametrize(("extent", "size"), [((0.75, 0, 1), (1.5, 0.9)), ((0, 0, 1), (2.2, 0.9))])
def test_a_bicycle_with_a_flat_box_still_takes_up_room(extent, size):
    (bicycle,), rows = count("vehicle.diamondback.century", (0, 0, 1), extent)
    assert (bicycle["length"], bicycle["width"], len(rows)) == (*size, 1)
