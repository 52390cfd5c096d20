import math

import carla
import pytest

from cilqr_shim.carla_service.handedness import Body, Command, Pose, pose_of, to_control, to_transform

BODY = Body(length=5, width=2, ahead=0.4, left=0.1, up=-0.9)


@pytest.mark.parametrize("heading", [0, 0.5, math.pi / 2, -2.5])
def test_carlas_own_transform_puts_the_box_where_it_was_asked(heading):
    pose = Pose(10, 4, 2, heading)
    transform = to_transform(pose, BODY)
    centre = transform.transform(carla.Location(0.4, -0.1, -0.9))
    forward = transform.get_forward_vector()
    assert (centre.x, centre.y, centre.z) == pytest.approx((10, -4, 2), abs=1e-5)
    assert (forward.x, forward.y) == pytest.approx((math.cos(heading), -math.sin(heading)), abs=1e-6)
    assert pose_of(transform, BODY) == pytest.approx(pose, abs=1e-5)


def test_positive_pitch_lifts_the_nose():
    assert to_transform(Pose(0, 0, 0, 1, pitch=0.1), BODY).get_forward_vector().z > 0


def test_left_steer_is_negative_in_carla():
    control = to_control(Command(throttle=0.5, brake=0.25, steer=0.125))
    assert (control.throttle, control.brake, control.steer) == (0.5, 0.25, -0.125)
