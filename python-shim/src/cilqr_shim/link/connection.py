"""One WebSocket on a blocking socket.

This uses the sans-I/O layer of `websockets`. Its threaded server passes each message from one thread to
another, which costs a good part of what the bridge may add to a tick.
"""

from __future__ import annotations

import contextlib
import socket
from http import HTTPStatus
from typing import Iterator

from websockets.frames import DATA_OPCODES, CloseCode, Frame, Opcode
from websockets.http11 import Request
from websockets.protocol import State
from websockets.server import ServerProtocol
from websockets.typing import Subprotocol

from .messages import ProtocolError

MAX_FRAME = 64 * 2**20  # bytes; a large town's OpenDRIVE has to fit
MAX_REASON = 120  # bytes that fit in a close frame
CHUNK = 2**16  # bytes
HANDSHAKE = 5.0  # s
LINGER = 1.0  # s of silence after which a closing peer is given up
# A peer whose machine vanishes is noticed after 10 + 3 × 5 s.
KEEPALIVE = {"TCP_KEEPIDLE": 10, "TCP_KEEPINTVL": 5, "TCP_KEEPCNT": 3}


class Connection:
    """Each method may raise OSError."""

    def __init__(self, stream: socket.socket, subprotocol: str) -> None:
        self._stream = stream
        self._interrupted = False
        self._protocol = ServerProtocol(subprotocols=[Subprotocol(subprotocol)], max_size=MAX_FRAME)
        stream.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        stream.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
        for name, value in KEEPALIVE.items():
            if hasattr(socket, name):
                stream.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)

    def read_request(self) -> Request | None:
        self._stream.settimeout(HANDSHAKE)
        while self._protocol.handshake_exc is None and self._receive():
            for event in self._protocol.events_received():
                if isinstance(event, Request):
                    return event
        return None

    def respond(self, status: HTTPStatus, text: str) -> None:
        self._protocol.send_response(self._protocol.reject(status, text))
        self._flush()

    def accept(self, request: Request) -> bool:
        self._protocol.send_response(self._protocol.accept(request))
        self._flush()
        self._stream.settimeout(None)
        return self._protocol.state is State.OPEN

    def messages(self) -> Iterator[bytes]:
        """Ends when the peer closes, breaks the framing or is gone, or after `interrupt`."""
        parts: list[bytes] = []
        while self._protocol.state is State.OPEN and not self._interrupted and self._receive():
            for frame in self._protocol.events_received():
                if not isinstance(frame, Frame) or frame.opcode not in DATA_OPCODES:
                    continue
                if frame.opcode is Opcode.TEXT:
                    raise ProtocolError("expected a binary frame")
                parts.append(bytes(frame.data))
                if frame.fin:
                    yield b"".join(parts)
                    parts = []

    def send(self, message: bytes) -> None:
        if self._protocol.state is State.OPEN:
            self._protocol.send_binary(message)
            self._flush()

    def interrupt(self) -> None:
        """May be called from another thread."""
        self._interrupted = True
        with contextlib.suppress(OSError):
            self._stream.shutdown(socket.SHUT_RD)

    def close(self, code: CloseCode, reason: str) -> None:
        if self._protocol.state is State.OPEN:
            self._protocol.fail(code, reason.encode()[:MAX_REASON].decode(errors="ignore"))
            self._flush()
        # Closing with unread input would reset the connection, and the peer could lose the reason.
        self._stream.settimeout(LINGER)
        while self._stream.recv(CHUNK):
            pass

    def _receive(self) -> bool:
        data = self._stream.recv(CHUNK)
        if data:
            self._protocol.receive_data(data)
            self._flush()
        return bool(data)

    def _flush(self) -> None:
        for data in self._protocol.data_to_send():
            if data:
                self._stream.sendall(data)
            else:
                self._stream.shutdown(socket.SHUT_WR)
