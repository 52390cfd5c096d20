"""Serves requests from one bridge at a time, and always closes that bridge's session."""

from __future__ import annotations

import contextlib
import logging
import socket
import threading
from http import HTTPStatus
from typing import Callable, Protocol

import msgpack
from websockets.frames import CloseCode

from .access import refusal
from .connection import Connection
from .messages import Fields, InputError, ProtocolError, RequestError

HANDOVER = 2.0  # s that a new driver waits for the last one's session to close

log = logging.getLogger(__name__)


class Session(Protocol):
    """The state of one connection."""

    def handle(self, operation: str, fields: Fields) -> object: ...

    def close(self) -> object:
        """Undoes whatever the bridge left behind, however the connection ended."""


class LinkServer:
    def __init__(self, host: str, port: int, token: str, protocol: str, begin: Callable[[], Session]) -> None:
        self._token = token
        self._protocol = protocol
        self._begin = begin
        self._seat = threading.Lock()
        self._driver: Connection | None = None
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        self._listener = socket.create_server((host, port), family=family)
        self.url = f"ws://{f'[{host}]' if ':' in host else host}:{self._listener.getsockname()[1]}"

    def serve_until(self, stop: threading.Event) -> None:
        """Returns once the driver's session, if there is one, has been closed."""
        threading.Thread(target=self._listen, daemon=True).start()
        # A wait without a time-out would hold back signals on Windows.
        while not stop.wait(0.5):
            pass
        while not self._seat.acquire(timeout=0.05):
            driver = self._driver
            if driver:
                driver.interrupt()

    def _listen(self) -> None:
        while True:
            with contextlib.suppress(ConnectionError):
                stream, _ = self._listener.accept()
                threading.Thread(target=self._greet, args=(stream,), daemon=True).start()

    def _greet(self, stream: socket.socket) -> None:
        with stream, contextlib.suppress(OSError):
            connection = Connection(stream, self._protocol)
            request = connection.read_request()
            if request is None:
                return
            if request.path == "/health":
                connection.respond(HTTPStatus.OK, "ok\n")
            elif refused := refusal(request.headers, self._token, self._protocol):
                connection.respond(*refused)
            elif connection.accept(request):
                self._admit(connection)

    def _admit(self, connection: Connection) -> None:
        if not self._seat.acquire(timeout=HANDOVER):
            connection.close(CloseCode.TRY_AGAIN_LATER, "another bridge is driving; give each its own shim")
            return
        try:
            self._driver = connection
            with contextlib.closing(self._begin()) as session:
                _converse(connection, session)
        finally:
            self._driver = None
            self._seat.release()


def _converse(connection: Connection, session: Session) -> None:
    try:
        for message in connection.messages():
            connection.send(msgpack.packb(_answer(Fields.decode(message), session)))
    except ProtocolError as error:
        connection.close(CloseCode.INVALID_DATA, f"malformed message: {error}")
    else:
        connection.close(CloseCode.GOING_AWAY, "it was told to stop")


def _answer(request: Fields, session: Session) -> dict[str, object]:
    number = request.integer("id")
    try:
        return {"id": number, "result": session.handle(request.text("op"), request.child("params"))}
    except ProtocolError:
        raise
    except InputError as error:
        return {"id": number, "error": str(error), "badInput": True}
    except RequestError as error:
        return {"id": number, "error": str(error)}
    except Exception as error:
        log.exception("A request failed")
        return {"id": number, "error": f"Unexpected {type(error).__name__} in Python: {error}"}
