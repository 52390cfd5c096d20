"""Bus traffic in candump and Vector ASC form, written by a thread of its own."""

from __future__ import annotations

import contextlib
import copy
import threading
import time
from collections import deque
from pathlib import Path
from typing import Mapping

import can

from ..link.messages import RequestError

WRITERS = {"candump": can.CanutilsLogWriter, "asc": can.ASCWriter}
FLUSH_PERIOD = 0.05  # s of traffic that a crash can lose
CHANNEL = "can0"  # An interface's own name may be a path, or hold spaces.


class BusLog:
    def __init__(self, paths: Mapping[str, Path]) -> None:
        self.error: str | None = None
        self._epoch = time.time() - time.perf_counter()  # so that a step of the wall clock does not show
        self._queue: deque[tuple[float, can.Message]] = deque()
        self._last_time = 0.0
        self._closing = threading.Event()
        self._writers: list[can.CanutilsLogWriter | can.ASCWriter] = []
        for form, path in paths.items():
            try:
                path.parent.mkdir(parents=True, exist_ok=True)
                self._writers.append(WRITERS[form](path))
            except OSError as error:
                self._stop_writers()
                raise RequestError(f"Cannot write {path} ({error.strerror}). Choose another path.") from error
        self._thread = threading.Thread(target=self._write_until_closed, name="log", daemon=True)
        self._thread.start()

    def record(self, frame: can.Message) -> None:
        """Never blocks."""
        if self._writers:
            self._queue.append((time.perf_counter(), frame))

    def close(self) -> None:
        self._closing.set()
        self._thread.join()

    def _write_until_closed(self) -> None:
        try:
            while not self._closing.wait(FLUSH_PERIOD):
                self._drain()
            self._drain()
        except OSError as error:
            self.error = f"The bus log is incomplete ({error.strerror})."  # No reason to stop the car.
        finally:
            self._stop_writers()

    def _drain(self) -> None:
        while self._queue:
            recorded, frame = self._queue.popleft()
            self._last_time = max(self._last_time, recorded)  # Two threads record.
            entry = copy.copy(frame)
            entry.timestamp, entry.channel = self._epoch + self._last_time, CHANNEL
            for writer in self._writers:
                writer.on_message_received(entry)
        for writer in self._writers:
            writer.file.flush()

    def _stop_writers(self) -> None:
        writers, self._writers = self._writers, []
        for writer in writers:
            with contextlib.suppress(OSError):
                writer.stop()
