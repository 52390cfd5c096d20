import queue

from bench import Car

from cilqr_shim.gateway.bus_log import BusLog
from cilqr_shim.gateway.gateway import Gateway
from cilqr_shim.gateway.runner import Runner
from cilqr_shim.gateway.states import Cause, Problem


class LocalBus:
    """Like SocketCAN on vcan with echoes on: no frame has is_rx set."""

    def __init__(self):
        self.frames = queue.SimpleQueue()
        self.sent = queue.SimpleQueue()

    def send(self, frame, timeout):
        self.frames.put(frame)
        self.sent.put(frame)

    def recv(self, timeout):
        try:
            return self.frames.get(timeout=timeout)
        except queue.Empty:
            return None

    def shutdown(self):
        pass


def test_a_rig_on_the_same_host_is_heard_and_echoes_are_not():
    bus, gateway = LocalBus(), Gateway(Car.mapping, shadow=False)
    runner = Runner(gateway, bus, BusLog({}))
    bus.sent.get(timeout=30)
    motion = next(frame for frame in Car().frames() if frame.arbitration_id == 529)
    motion.is_rx = False
    bus.frames.put(motion)
    runner.await_speed(None, 30)
    runner.close(Problem(Cause.STOP, ""))
    assert (gateway.received, gateway.observer.reports.values.get("speed")) == (1, 20)


def test_an_exception_ends_neither_thread():
    bus, gateway = LocalBus(), Gateway(Car.mapping, shadow=False)
    for name in ("tick", "receive"):
        setattr(gateway, name, lambda *_, name=name: delattr(gateway, name) or 1 / 0)
    runner = Runner(gateway, bus, BusLog({}))
    for frame in [*Car().frames(), *Car().frames()]:
        bus.frames.put(frame)
    bus.sent.get(timeout=30)
    runner.await_speed(None, 30)
    runner.close(Problem(Cause.STOP, ""))
    assert gateway.supervisor.reason == "The gateway failed (ZeroDivisionError('division by zero'))."
    assert gateway.observer.reports.values["speed"] == 20
