"""A vehicle's physics control in SI units."""

from __future__ import annotations

from math import radians

import carla

from ..link.messages import RequestError

CENTIMETRE = 0.01  # m
KPH = 1 / 3.6  # m/s


def read_physics(vehicle: carla.Vehicle) -> carla.VehiclePhysicsControl:
    """Only for a vehicle whose physics is on: otherwise the call crashes a 0.9.15 server."""
    if not hasattr(carla.VehiclePhysicsControl, "moi"):
        raise RequestError("This CARLA has the Chaos vehicle model of 0.10. Use CARLA 0.9.15 or 0.9.16.")
    physics = vehicle.get_physics_control()
    if len(physics.wheels) < 4:
        raise RequestError(f"{vehicle.type_id} has fewer than four wheels. Choose a car with --blueprint.")
    return physics


def describe_physics(physics: carla.VehiclePhysicsControl) -> dict[str, object]:
    wheels = physics.wheels
    front_left, front_right, rear_left, rear_right = (w.position for w in (*wheels[:2], *wheels[-2:]))
    return {
        "mass": physics.mass,
        "torqueCurve": [(point.x, point.y) for point in physics.torque_curve],
        "maxRpm": physics.max_rpm,
        "engineInertia": physics.moi,
        "dampingFullThrottle": physics.damping_rate_full_throttle,
        "dampingZeroThrottle": physics.damping_rate_zero_throttle_clutch_engaged,
        "clutchStrength": physics.clutch_strength,
        "gearRatios": [gear.ratio for gear in physics.forward_gears],
        "shifts": [(gear.down_ratio, gear.up_ratio) for gear in physics.forward_gears],
        "finalRatio": physics.final_ratio,
        "dragCoefficient": physics.drag_coefficient,
        "wheelRadius": wheels[-1].radius * CENTIMETRE,
        "brakeTorques": [wheel.max_brake_torque for wheel in wheels],
        "maxSteerAngle": radians(wheels[0].max_steer_angle),
        "steeringCurve": sorted((point.x * KPH, point.y) for point in physics.steering_curve),
        "wheelbase": (front_left + front_right).distance(rear_left + rear_right) / 2 * CENTIMETRE,
        "track": front_left.distance(front_right) * CENTIMETRE,
    }
