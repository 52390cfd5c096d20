"""Episodes of highway-env's highway-v0. One JSON request and reply a line.

highway-env's y axis and angles point to the right, and its lane 0 is the leftmost, on y = 0. Requests and
replies are in the bridge's frame: y to the left of the road's middle, x from the ego's start.
"""

import hashlib
import json
import math
import sys
from pathlib import Path

import numpy as np
from highway_env.envs.highway_env import HighwayEnv
from highway_env.road.lane import AbstractLane
from highway_env.vehicle.behavior import IDMVehicle
from highway_env.vehicle.controller import ControlledVehicle
from highway_env.vehicle.kinematics import Vehicle
from shortcuts import shortcuts

LANE_WIDTH = AbstractLane.DEFAULT_WIDTH
# Both drivers get the limits of highway-env's own.
MAX_ACCELERATION = IDMVehicle.ACC_MAX
MAX_STEERING = IDMVehicle.MAX_STEERING_ANGLE
OFF_CENTRE = 0.5  # m; further from its lane's centre, a car is said to be changing lane


class SteeredVehicle(ControlledVehicle):
    """Takes continuous actions, but looks to the traffic like one of its own.

    MOBIL takes the plain Vehicle of ContinuousAction to want a speed of zero, and so never moves in ahead of
    it. A car also gives up a lane change only for a ControlledVehicle that is bound for the same lane.
    """

    act = Vehicle.act


def slip_of(vehicle):
    return math.atan(math.tan(vehicle.action["steering"]) / 2)


class World:
    def configure(self, lanes, density, cars, rate, speed):
        self.setup = [lanes, density, cars, rate, speed]
        self.lanes, self.dt, self.wanted_speed = lanes, 1 / rate, speed
        self.middle = (lanes - 1) * LANE_WIDTH / 2
        self.env = HighwayEnv(
            {
                "lanes_count": lanes,
                "vehicles_density": density,
                "vehicles_count": cars,
                "simulation_frequency": rate,
                "policy_frequency": rate,
                "observation": {"type": "AttributesObservation", "attributes": []},
                "action": {
                    "type": "ContinuousAction",
                    "acceleration_range": (-MAX_ACCELERATION, MAX_ACCELERATION),
                    "steering_range": (-MAX_STEERING, MAX_STEERING),
                },
            }
        )
        self.shortcuts = shortcuts()
        duration = self.env.config["duration"]
        self.last_step = round(duration * rate)
        return {"duration": duration, "laneWidth": LANE_WIDTH, "maxAcceleration": MAX_ACCELERATION}

    def reset(self, seed):
        self._begin(seed, SteeredVehicle)
        return {"lane": self.lanes - self.ego.lane_index[2], "cars": self._cars()}

    def step(self, acceleration, yaw_rate, bound_for):
        """`bound_for` is the y at which the plan ends. The traffic sees it, as it sees any target lane."""
        ego = self.ego
        lane = ego.lane_index[2]
        target = round((self.middle - bound_for) / LANE_WIDTH)
        ego.target_lane_index = ("0", "1", min(max(target, lane - 1, 0), lane + 1, self.lanes - 1))
        # A plan's heading is the direction of travel, which here is the body's plus the slip angle.
        slip = self.courses[0] - yaw_rate * self.dt - ego.heading
        steering = math.atan(2 * math.tan(slip))
        self._advance(np.array([acceleration / MAX_ACCELERATION, steering / MAX_STEERING]))
        return {"cars": self._cars(), "episode": self._episode()}

    def reference(self, seed):
        """The episode with IDM and MOBIL in the ego's place. It is kept beside the installed package."""
        sources = [path.read_text("utf-8") for path in sorted(Path(__file__).parent.glob("*.py"))]
        key = hashlib.sha256(json.dumps([sources, self.setup]).encode()).hexdigest()[:12]
        folder = Path(sys.prefix) / f"reference-{key}"
        if not folder.exists():
            self._check_shortcuts(seed)
            folder.mkdir(exist_ok=True)
        try:
            return json.loads((folder / f"{seed}.json").read_text("utf-8"))
        except (FileNotFoundError, json.JSONDecodeError):
            episode = self._drive_reference(seed)
            (folder / f"{seed}.json").write_text(json.dumps(episode), "utf-8")
            return episode

    def _check_shortcuts(self, seed):
        self.shortcuts.close()
        plain = self._drive_reference(seed), self._cars()
        self.shortcuts = shortcuts()
        if plain != (self._drive_reference(seed), self._cars()):
            raise RuntimeError(f"shortcuts.py changes the episode of seed {seed}")

    def _drive_reference(self, seed):
        self._begin(seed, IDMVehicle)
        while not self._episode():
            self._advance(None)
        return self._episode()

    def _begin(self, seed, kind):
        env = self.env
        env.reset(seed=seed)
        placed = env.vehicle
        self.ego = kind(
            env.road, placed.position, placed.heading, placed.speed, target_speed=self.wanted_speed
        )
        env.road.vehicles[0] = env.vehicle = self.ego
        self.origin = placed.position.item(0)
        self.courses = [vehicle.heading for vehicle in env.road.vehicles]
        self.departure = None

    def _advance(self, action):
        vehicles = self.env.road.vehicles
        headings = [vehicle.heading for vehicle in vehicles]
        self.env.step(action)
        # The package's `velocity` leaves the slip out, and so is not how its cars move.
        self.courses = [heading + slip_of(vehicle) for heading, vehicle in zip(headings, vehicles)]
        ego = self.ego
        across = ego.LENGTH * abs(math.sin(ego.heading)) + ego.WIDTH * abs(math.cos(ego.heading))
        is_off = abs(ego.position[1] - self.middle) + across / 2 > self.lanes * LANE_WIDTH / 2
        if is_off and self.departure is None:
            self.departure = self.env.steps * self.dt

    def _cars(self):
        """x, y, heading, vx and vy of each; the ego is first."""
        return [
            [
                car.position.item(0) - self.origin,
                self.middle - car.position.item(1),
                -car.heading,
                car.speed * math.cos(course),
                -car.speed * math.sin(course),
            ]
            for car, course in zip(self.env.road.vehicles, self.courses)
        ]

    def _episode(self):
        """None until it is over."""
        if not self.ego.crashed and self.env.steps < self.last_step:
            return None
        return {
            "seconds": self.env.steps * self.dt,
            "distance": self.ego.position.item(0) - self.origin,
            "crash": self._describe_crash() if self.ego.crashed else None,
            "departure": self.departure,
        }

    def _describe_crash(self):
        ego, vehicles = self.ego, self.env.road.vehicles
        wrecks = [car for car in vehicles[1:] if car.crashed or car.impact is not None]
        other = min(wrecks, key=lambda car: np.linalg.norm(car.position - ego.position))
        name = f"car-{vehicles.index(other)}"
        ahead, aside = other.position - ego.position
        if ego.LENGTH - abs(ahead) > ego.WIDTH - abs(aside) and abs(aside) > ego.WIDTH / 2:
            what = f"the ego and {name} met side to side"
        else:
            what = f"the ego ran into {name}" if ahead > 0 else f"{name} ran into the ego"
        moving = [
            who for who, car in [("the ego", ego), (name, other)] if abs(car.lane_offset[1]) > OFF_CENTRE
        ]
        return f"{what}; changing lane: {' and '.join(moving) or 'neither'}"


if __name__ == "__main__":
    world = World()
    for line in sys.stdin:
        method, arguments = json.loads(line)
        print(json.dumps(getattr(world, method)(*arguments), allow_nan=False), flush=True)
