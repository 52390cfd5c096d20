"""Serves requests from one bridge at a time, and always closes that bridge's session."""

from __future__ import annotations

import contextlib
import logging
import socket
import threading
from http import HTTPStatus
from typing import Callable, Protocol

import msgpack
from websockets.exceptions import ConnectionClosed
from websockets.frames import CloseCode
from websockets.http11 import Request, Response
from websockets.sync.server import ServerConnection, serve
from websockets.typing import Subprotocol

from .access import refusal
from .messages import Fields, ProtocolError, RequestError

MAX_FRAME = 64 * 2**20  # bytes; a large town's OpenDRIVE has to fit
HANDOVER = 2.0  # s that a new driver waits for the last one's session to close
MAX_REASON = 120  # bytes that fit in a close frame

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
        self._driver: ServerConnection | None = None
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family)
        self.url = f"ws://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}"
        self._server = serve(
            self._admit,
            sock=listener,
            process_request=self._screen,
            subprotocols=[Subprotocol(protocol)],
            compression=None,
            max_size=MAX_FRAME,
            close_timeout=1,
        )

    def serve_until(self, stop: threading.Event) -> None:
        """Returns once the driver's session, if there is one, has been closed."""
        threading.Thread(target=self._server.serve_forever, daemon=True).start()
        # A wait without a time-out would hold back signals on Windows.
        while not stop.wait(0.5):
            pass
        while not self._seat.acquire(timeout=0.05):
            driver = self._driver
            if driver:
                driver.close(CloseCode.GOING_AWAY, "it was told to stop")
        self._server.shutdown()

    def _screen(self, connection: ServerConnection, request: Request) -> Response | None:
        if request.path == "/health":
            return connection.respond(HTTPStatus.OK, "ok\n")
        refused = refusal(request.headers, self._token, self._protocol)
        return connection.respond(*refused) if refused else None

    def _admit(self, connection: ServerConnection) -> None:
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


def _converse(connection: ServerConnection, session: Session) -> None:
    try:
        for frame in connection:
            connection.send(msgpack.packb(_answer(Fields.decode(frame), session)))
    except ProtocolError as error:
        reason = f"malformed message: {error}".encode()[:MAX_REASON].decode(errors="ignore")
        connection.close(CloseCode.INVALID_DATA, reason)
    except ConnectionClosed as error:
        log.warning("The link broke: %s", error)


def _answer(request: Fields, session: Session) -> dict[str, object]:
    number = request.integer("id")
    try:
        return {"id": number, "result": session.handle(request.text("op"), request.child("params"))}
    except ProtocolError:
        raise
    except RequestError as error:
        return {"id": number, "error": str(error)}
    except Exception as error:
        log.exception("A request failed")
        return {"id": number, "error": f"Unexpected {type(error).__name__} in Python: {error}"}
