"""Integrates the multi-body model of commonroad-vehicle-models. One JSON request and reply a line."""

import dataclasses
import json
import math
import sys

from vehiclemodels.init_mb import init_mb
from vehiclemodels.vehicle_dynamics_mb import vehicle_dynamics_mb
from vehiclemodels.vehicle_parameters import setup_vehicle_parameters

# Places in the package's state. Its y axis points right; reading it as left mirrors the car.
X, Y, ANGLE, FORWARD, HEADING, YAW_RATE = range(6)
BODY_SIDEWAYS, FRONT_SIDEWAYS, REAR_SIDEWAYS = 10, 15, 20

MAX_STEP = 0.0025  # s
STEP_PER_SPEED = 2e-4  # s per m/s; the wheels' spin gets stiffer as the car slows
KINEMATIC_SPEED = 0.1  # m/s; below it the package ignores slip


def runge_kutta(state, inputs, car, dt):
    def slope_after(slope, time):
        return vehicle_dynamics_mb([x + time * dx for x, dx in zip(state, slope)], inputs, car)

    k1 = vehicle_dynamics_mb(state, inputs, car)
    k2 = slope_after(k1, dt / 2)
    k3 = slope_after(k2, dt / 2)
    k4 = slope_after(k3, dt)
    return [x + dt * (a + 2 * b + 2 * c + d) / 6 for x, a, b, c, d in zip(state, k1, k2, k3, k4)]


class Plant:
    def load(self, vehicle):
        self.car = setup_vehicle_parameters(vehicle)
        return dataclasses.asdict(self.car)

    def place(self, x, y, heading, speed):
        self.state = init_mb([x, y, 0, speed, heading, 0, 0], self.car)

    def drive(self, inputs, dt):
        return [self._step(dt, **held) for held in inputs]

    def _step(self, dt, angle, acceleration):
        before = state = self.state
        inputs = [(angle - state[ANGLE]) / dt, acceleration]
        steps = math.ceil(dt / min(MAX_STEP, STEP_PER_SPEED * max(state[FORWARD], KINEMATIC_SPEED)))
        for _ in range(steps):
            state = runge_kutta(state, inputs, self.car, dt / steps)
        self.state = state
        turning = (before[FORWARD] * before[YAW_RATE] + state[FORWARD] * state[YAW_RATE]) / 2
        return {
            "x": state[X],
            "y": state[Y],
            "heading": state[HEADING],
            "forward": state[FORWARD],
            "leftward": state[BODY_SIDEWAYS],
            "yawRate": state[YAW_RATE],
            "angle": state[ANGLE],
            "lateralAcceleration": (self._sideways(state) - self._sideways(before)) / dt + turning,
        }

    def _sideways(self, state):
        """Of the whole car's centre of mass: the body and both axles."""
        car = self.car
        axles = car.m_uf * state[FRONT_SIDEWAYS] + car.m_ur * state[REAR_SIDEWAYS]
        return (car.m_s * state[BODY_SIDEWAYS] + axles) / car.m


if __name__ == "__main__":
    plant = Plant()
    for line in sys.stdin:
        method, arguments = json.loads(line)
        print(json.dumps(getattr(plant, method)(**arguments), allow_nan=False), flush=True)
