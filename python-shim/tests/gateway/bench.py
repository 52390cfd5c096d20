"""A kinematic car on a gateway's bus, on a virtual clock. It packs frames with cantools, not the mapping."""

import math
import random
from collections import deque

import can
import cantools
from cantools.autosar.end_to_end import apply_profile2_crc, apply_profile5_crc, check_profile5_crc
from virtual import CYCLE, PHASE, VirtualBus, VirtualRunner

from cilqr_shim.gateway import replies
from cilqr_shim.gateway.bus_log import BusLog
from cilqr_shim.gateway.gateway import Expected, Gateway
from cilqr_shim.gateway.limits import PERIOD, Command
from cilqr_shim.gateway.mapping.vehicle_mapping import SHIPPED, load_mapping
from cilqr_shim.gateway.single_track import SingleTrack

KIT = SHIPPED.with_name("kit.yaml")
CRUISE = Command(0.2, 0, 0)
WHEELBASE = 2.9


class Car:
    """Speaks cilqr.dbc."""

    mapping = load_mapping()
    database = cantools.database.load_file(SHIPPED.with_suffix(".dbc"))

    def __init__(self, speed=20.0):
        self.speed = speed
        self.x = self.y = self.heading = self.steering = self.brake = 0.0
        self.throttle = CRUISE.throttle
        self.enabled = self.override = self.fault = self.deaf = False
        self.counter = 0
        self.counter_step = 1
        self.direction = 1
        self.lies = {}  # by sensor, from the truth to its report

    def reading(self, sensor):
        return self.lies.get(sensor, float)(getattr(self, sensor))

    @property
    def yaw_rate(self):
        return self.direction * self.speed * math.tan(self.steering) / WHEELBASE

    def advance(self):
        course = self.heading + self.yaw_rate * PERIOD / 2
        self.x += self.direction * self.speed * math.cos(course) * PERIOD
        self.y += self.direction * self.speed * math.sin(course) * PERIOD
        self.heading += self.yaw_rate * PERIOD
        self.speed = max(0, self.speed + (5 * (self.throttle - CRUISE.throttle) - 12 * self.brake) * PERIOD)
        self.counter += self.counter_step

    def obey(self, frame):
        assert check_profile5_crc(frame.data, frame.arbitration_id)
        signals = self.database.decode_message(frame.arbitration_id, frame.data)
        self.enabled = bool(signals["Enable"]) and not self.deaf
        if self.enabled and "Throttle" in signals:
            self.throttle, self.brake = signals["Throttle"], signals["Brake"]
        elif self.enabled:
            self.steering = signals["SteeringWheelAngle"] / 15

    def frames(self):
        flags = {"Enabled": int(self.enabled), "Override": int(self.override), "Fault": int(self.fault)}
        read = self.reading
        controls = {
            "Throttle": self.throttle,
            "Brake": self.brake,
            "SteeringWheelAngle": 15 * read("steering"),
        }
        slip = 0 if self.direction > 0 else math.pi
        for name, signals in {
            "Status": {**flags, **controls},
            "Motion": {"Speed": read("speed"), "YawRate": read("yaw_rate")},
            "PositionX": {"X": read("x")},
            "PositionY": {"Y": read("y")},
            "Attitude": {"Heading": math.remainder(read("heading"), math.tau), "SlipAngle": slip},
        }.items():
            message = self.database.get_message_by_name(name)
            data = message.encode({**signals, "Crc": 0, "Counter": self.counter % 256})
            yield frame_of(message, apply_profile5_crc(data, message.frame_id))


class KitCar(Car):
    """Speaks kit.dbc."""

    mapping = load_mapping(KIT)
    database = cantools.database.load_file(KIT.with_suffix(".dbc"))
    data_ids = [3, 14, 15, 92, 65, 35, 89, 79, 32, 38, 46, 26, 43, 83, 27, 95]

    def obey(self, frame):
        signals = self.database.get_message_by_name("DriveRequest").decode(frame.data)
        self.enabled = signals["Mode"] == "Automatic" and signals["Gear"] == "Drive" and not self.deaf
        if self.enabled:
            self.throttle, self.brake = signals["Accelerator"] / 100, signals["BrakePedal"] / 100
            self.steering = -math.radians(signals["Handwheel"]) / 16.5

    def frames(self):
        chassis, report = map(self.database.get_message_by_name, ["Chassis", "KitReport"])
        motion = {"VehicleSpeed": 3.6 * self.reading("speed"), "Yaw": -math.degrees(self.reading("yaw_rate"))}
        yield frame_of(chassis, chassis.encode(motion))
        mode = 15 if self.fault else 4 if self.override else 2 if self.enabled else 1
        wheel, alive = -16.5 * math.degrees(self.reading("steering")), self.counter % 16
        data = report.encode({"Checksum": 0, "Alive": alive, "Mode": mode, "Handwheel": wheel})
        yield frame_of(report, apply_profile2_crc(data, self.data_ids[alive]))


def frame_of(message, data):
    return can.Message(arbitration_id=message.frame_id, is_extended_id=message.is_extended_frame, data=data)


class IdleRunner(VirtualRunner):
    """Only the test moves its clock."""

    def _sleep(self, seconds):
        pass

    def cycle(self):
        super()._sleep(PHASE + self._cycles * CYCLE - self.time)


class Bench:
    def __init__(self, car=None, shadow=False):
        self.car = car or Car()
        self.gateway = Gateway(self.car.mapping, shadow)
        self.supervisor = self.gateway.supervisor
        self.delay = 0  # periods, each way
        self.loss = 0.0
        self.tamper = lambda frame: frame  # on the way from the car; None drops the frame
        self.sent = []
        self.bus = VirtualBus(self._far_end)
        self._runner = IdleRunner(self.gateway, self.bus, BusLog({}))
        self._random = random.Random(1)
        self._to_car, self._from_car = deque(), deque()

    @property
    def now(self):
        return self._runner.time

    @classmethod
    def engaged(cls, car=None):
        bench = cls(car).run(0.05)
        bench.engage()
        return bench.run(0.1, CRUISE)

    def engage(self, command=CRUISE):
        self.gateway.engage(Expected(self.car.speed), command, SingleTrack(WHEELBASE, 0), self.now)

    def run(self, seconds, command=None):
        for _ in range(round(seconds / PERIOD)):
            if command:
                self.gateway.command(command, self.gateway.observer.reports.stamp, self.now)
            self._runner.cycle()
        return self

    @property
    def sent_command(self):
        return self.gateway.output.command

    def try_to_close(self):
        if is_settled := self.gateway.is_settled(self.now):
            self.gateway.close(self.now)
        return is_settled

    def feedback(self):
        return replies.feedback(self.gateway, self.now, 0)

    def outcome(self):
        return self.supervisor.state.value, self.supervisor.changes[-1].cause.value

    def _far_end(self, frames):
        self.sent += frames
        for frame in self._carry(self._to_car, frames):
            self.car.obey(frame)
        self.car.advance()
        return filter(None, map(self.tamper, self._carry(self._from_car, self.car.frames())))

    def _carry(self, wire, frames):
        wire.append([frame for frame in frames if self._random.random() >= self.loss])
        return wire.popleft() if len(wire) > self.delay else []


def silence(_):
    return None


def flip_a_bit(frame):
    frame.data[-1] ^= 1
    return frame
