"""Runs a gateway on a bus in real time: one thread sends, another receives."""

from __future__ import annotations

import contextlib
import logging
import threading
import time
from typing import Callable, Iterator

import can

from .bus_log import BusLog
from .gateway import Gateway
from .limits import PERIOD
from .supervisor import Cause, Problem

FAILURE_RUN = 5  # sends or reads in a row; one full queue or garbled line is not a lost bus
EDGE = 5 * PERIOD  # The unit must see the enable bit low before a run and after it, despite a lost frame.
RECEIVE_TIMEOUT = 0.05  # s
JOIN_TIMEOUT = 1.0  # s; a driver that hangs must not keep the process alive

log = logging.getLogger(__name__)


class Runner:
    def __init__(self, gateway: Gateway, bus: can.BusABC, bus_log: BusLog) -> None:
        self.bus_log = bus_log
        self._gateway = gateway
        self._bus = bus
        self._start = time.perf_counter()
        self._lock = threading.Condition()
        self._running = True
        self._sent_ids: set[tuple[int, bool]] = set()
        self._sender = self._spawn(self._send)
        self._receiver = self._spawn(self._receive)
        time.sleep(EDGE)

    @contextlib.contextmanager
    def locked(self) -> Iterator[tuple[Gateway, float]]:
        """The gateway and the time. No I/O happens under this lock, so none can delay a send."""
        with self._lock:
            yield self._gateway, self._now()

    def await_speed(self, newer_than: float | None, timeout: float) -> None:
        with self._lock:
            self._lock.wait_for(lambda: self._gateway.reports.stamp != newer_than, timeout)

    def close(self, why: Problem) -> float:
        """Waits until the car stands or nothing more can be done for it, and returns that time."""
        with self.locked() as (gateway, now):
            gateway.supervisor.stop(why, now)
        while self._sender.is_alive():
            with self.locked() as (gateway, now):
                if gateway.may_close(now):
                    break
            time.sleep(PERIOD)
        time.sleep(EDGE)
        self._running = False
        self._sender.join(JOIN_TIMEOUT)
        self._receiver.join(JOIN_TIMEOUT)
        with contextlib.suppress(can.CanError, OSError):
            self._bus.shutdown()
        self.bus_log.close()
        return now

    def _now(self) -> float:
        return time.perf_counter() - self._start

    def _spawn(self, step: Callable[[], None]) -> threading.Thread:
        thread = threading.Thread(target=self._repeat, args=(step,), name=step.__name__, daemon=True)
        thread.start()
        return thread

    def _repeat(self, step: Callable[[], None]) -> None:
        failures = 0
        while self._running:
            try:
                step()
                failures = 0
            except BusError as error:
                failures += 1
                if failures >= FAILURE_RUN:
                    reason = f"The CAN bus is gone ({error}). Check the rig, or the adapter and its cable."
                    return self._fail(Problem(Cause.BUS_ERROR, reason))
            except Exception as error:
                log.exception("The gateway failed")
                return self._fail(Problem(Cause.INTERNAL_ERROR, f"The gateway failed ({error!r})."))
        return None

    def _fail(self, problem: Problem) -> None:
        with self.locked() as (gateway, now):
            gateway.supervisor.fail(problem, now)

    def _send(self) -> None:
        time.sleep(max(0, self._gateway.schedule.due - self._now()))
        with self.locked() as (gateway, now):
            frames = gateway.tick(now)
        for frame in frames:
            self._sent_ids.add((frame.arbitration_id, frame.is_extended_id))
            with _bus_errors():
                self._bus.send(frame, timeout=PERIOD)
            self.bus_log.record(frame)
        with self.locked() as (gateway, now):
            gateway.delivered(len(frames), now)

    def _receive(self) -> None:
        with _bus_errors():
            frame = self._bus.recv(RECEIVE_TIMEOUT)
        if frame is None:
            return
        # SocketCAN clears is_rx for every program on this host, such as a rig on vcan, not for echoes alone.
        if not frame.is_rx and (frame.arbitration_id, frame.is_extended_id) in self._sent_ids:
            return
        frame.is_rx = True
        self.bus_log.record(frame)
        with self.locked() as (gateway, now):
            gateway.receive(frame, now)
            if gateway.reports.stamp == now:
                self._lock.notify_all()


class BusError(Exception):
    pass


@contextlib.contextmanager
def _bus_errors() -> Iterator[None]:
    """Besides CanError, socketcand lets OSError through, and slcan whatever its parser meets."""
    try:
        yield
    except Exception as error:
        # socketcand appends a traceback to its message, and keeps the first error as the cause.
        raise BusError(str(error.__cause__ or error)) from error
