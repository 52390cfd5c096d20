"""Runs a gateway on a bus in real time: one thread sends, another receives. No error ends either."""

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
from .states import Cause, Problem, State

RECEIVE_TIMEOUT = 0.05  # s
RETRY = 0.002  # s after an error, so that a dead adapter does not take a whole core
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
        self._threads = self._spawn()
        self._sleep(gateway.edge)  # The unit must see the enable bit low before a run.

    @contextlib.contextmanager
    def locked(self) -> Iterator[tuple[Gateway, float]]:
        """The gateway and the time. No I/O happens under this lock, so none can delay a send."""
        with self._lock:
            yield self._gateway, self._now()

    def await_speed(self, newer_than: float | None, timeout: float) -> None:
        with self._lock:
            self._lock.wait_for(lambda: self._gateway.observer.reports.stamp != newer_than, timeout)

    def close(self, why: Problem) -> float:
        """Waits until the car stands or nothing more can be done for it, and returns that time."""
        while True:
            with self.locked() as (gateway, now):
                gateway.supervisor.stop(why, now)
                if gateway.is_settled(now):
                    gateway.close(now)
                    break
            self._sleep(PERIOD)
        self._sleep(gateway.edge)
        self._running = False
        for thread in self._threads:
            thread.join(JOIN_TIMEOUT)
        with contextlib.suppress(can.CanError, OSError):
            self._bus.shutdown()
        self.bus_log.close()
        return now

    def _now(self) -> float:
        return time.perf_counter() - self._start

    def _sleep(self, seconds: float) -> None:
        time.sleep(max(0, seconds))

    def _spawn(self) -> list[threading.Thread]:
        threads = [
            threading.Thread(target=self._repeat, args=(step,), name=step.__name__, daemon=True)
            for step in (self._send_when_due, self._receive)
        ]
        for thread in threads:
            thread.start()
        return threads

    def _repeat(self, step: Callable[[], None]) -> None:
        while self._running:
            try:
                step()
            except Exception as error:
                with self.locked() as (gateway, now):
                    is_first = gateway.supervisor.state is not State.FAULT
                    gateway.supervisor.fail(
                        Problem(Cause.INTERNAL_ERROR, f"The gateway failed ({error!r})."), now
                    )
                if is_first:
                    log.exception("The gateway failed")
                self._sleep(RETRY)

    def _send_when_due(self) -> None:
        self._sleep(self._gateway.due - self._now())
        self._send()

    def _send(self) -> None:
        with self.locked() as (gateway, now):
            frames = gateway.tick(now)
        for frame in frames:
            self._sent_ids.add((frame.arbitration_id, frame.is_extended_id))
            try:
                self._bus.send(frame, timeout=PERIOD)
            except Exception as error:
                with self.locked() as (gateway, now):
                    gateway.send_failed(frame, _describe(error), now)
            else:
                self.bus_log.record(frame)
                with self.locked() as (gateway, now):
                    gateway.delivered(frame, now)

    def _receive(self) -> None:
        try:
            frame = self._bus.recv(RECEIVE_TIMEOUT)
        except Exception as error:
            with self.locked() as (gateway, now):
                gateway.read_failed(_describe(error), now)
            self._sleep(RETRY)
            return
        if frame is None:
            return
        # SocketCAN clears is_rx for every program on this host, such as a rig on vcan, not for echoes alone.
        if not frame.is_rx and (frame.arbitration_id, frame.is_extended_id) in self._sent_ids:
            return
        frame.is_rx = True
        self.bus_log.record(frame)
        with self.locked() as (gateway, now):
            gateway.receive(frame, now)
            if gateway.observer.reports.stamp == now:
                self._lock.notify_all()


def _describe(error: Exception) -> str:
    """Besides CanError, socketcand lets OSError through, and slcan whatever its parser meets.

    socketcand appends a traceback to its message, and keeps the first error as the cause.
    """
    return str(error.__cause__ or error)
