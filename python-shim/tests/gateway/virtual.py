"""The gateway's own runner and session with no threads, on a clock that moves only while they wait.

As a program it serves test/support/virtual-can.ts, in lines of msgpack in hex.
"""

import contextlib
import sys
from collections import deque

import can
import msgpack

from cilqr_shim.gateway import session
from cilqr_shim.gateway.runner import Runner
from cilqr_shim.link.messages import Fields
from cilqr_shim.link.server import _answer

CYCLE = 0.01  # s of the far end
PHASE = 0.0025  # s from the gateway's period to the far end's


class VirtualBus(contextlib.AbstractContextManager):
    """`far_end` is given the frames of one cycle, and answers with its own."""

    def __init__(self, far_end):
        self.far_end = far_end
        self.outbox, self.inbox = [], deque()
        self.can_send = self.can_read = True

    def send(self, frame, timeout):
        if not self.can_send:
            raise can.CanOperationError("Transmit buffer full")
        self.outbox.append(frame)

    def recv(self, timeout):
        frame = self.inbox.popleft() if self.inbox else None
        if not self.can_read:
            raise can.CanOperationError("Network is down")
        return frame

    def shutdown(self):
        pass

    def __exit__(self, *_):
        pass


class VirtualRunner(Runner):
    time = 0.0
    _cycles = 0
    _is_busy = False

    def await_speed(self, newer_than, timeout):
        self._sleep(timeout, lambda: self._gateway.observer.reports.stamp != newer_than)

    def _spawn(self):
        return []

    def _now(self):
        return self.time

    def _sleep(self, seconds, is_over=lambda: False):
        if self._is_busy:
            return  # The receiver's pause after an error holds up nothing else.
        end = self.time + max(0, seconds)
        while not is_over():
            cycle = PHASE + self._cycles * CYCLE
            due = min(cycle, self._gateway.due)
            self.time = max(self.time, min(due, end))
            if due > end + 1e-9:
                return
            self._is_busy = True
            self._exchange() if due == cycle else self._send()
            self._is_busy = False

    def _exchange(self):
        bus = self._bus
        self._cycles += 1
        sent, bus.outbox = bus.outbox, []
        for frame in bus.far_end(sent):
            frame.timestamp = 1000 + self.time
            bus.inbox.append(frame)
        self._receive()
        while bus.inbox:
            self._receive()


def tell(message):
    print(msgpack.packb(message).hex(), flush=True)


def hear():
    line = sys.stdin.readline()
    return msgpack.unpackb(bytes.fromhex(line)) if line else sys.exit()


def remote_rig(frames):
    tell({"frames": [[frame.arbitration_id, frame.is_extended_id, bytes(frame.data)] for frame in frames]})
    return [can.Message(arbitration_id=id, is_extended_id=long, data=data) for id, long, data in hear()]


class VirtualSession(session.GatewaySession):
    def handle(self, operation, fields):
        if operation == "sleep":
            return self._runner._sleep(fields.number("seconds"))
        if operation == "disconnect":
            return self.close()
        return super().handle(operation, fields)


if __name__ == "__main__":
    session.Runner = VirtualRunner
    session.open_bus = lambda *_: VirtualBus(remote_rig)
    served = VirtualSession()
    while True:
        tell(_answer(Fields(hear()), served))
