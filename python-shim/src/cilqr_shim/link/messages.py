"""Decoding and checking of what the bridge sends. docs/protocol.md is the contract."""

from __future__ import annotations

import math
import struct
from itertools import chain
from typing import Any, Iterable, Sequence

import msgpack


class ProtocolError(Exception):
    """The peer does not speak the protocol, so the link is closed."""


class RequestError(Exception):
    """A well-formed request could not be met. The text is shown to the user."""


class InputError(RequestError):
    """A file or option of the user's is at fault, not the simulator or the bus."""


class Fields:
    """A msgpack map whose values are checked as they are read."""

    def __init__(self, value: object) -> None:
        if not isinstance(value, dict):
            raise ProtocolError("expected a map")
        self._values: dict[str, object] = value

    @classmethod
    def decode(cls, frame: bytes) -> Fields:
        try:
            return cls(msgpack.unpackb(frame))
        except (ValueError, TypeError, msgpack.UnpackException) as error:
            raise ProtocolError("the frame is not msgpack") from error

    def has(self, key: str) -> bool:
        return self._values.get(key) is not None

    def flag(self, key: str) -> bool:
        return bool(self._get(key, "true or false", bool))

    def text(self, key: str) -> str:
        return str(self._get(key, "text", str))

    def optional_text(self, key: str) -> str | None:
        return self.text(key) if self.has(key) else None

    def choice(self, key: str, choices: Iterable[str]) -> str:
        value = self.text(key)
        if value not in choices:
            raise ProtocolError(f"{key} must be one of {', '.join(choices)}")
        return value

    def integer(self, key: str, low: int = 0, high: int = 2**53) -> int:
        self._get(key, "an integer", int)
        return int(self.number(key, low, high))

    def number(self, key: str, low: float = -math.inf, high: float = math.inf) -> float:
        # JavaScript sends 1.0 as an integer.
        value = float(self._get(key, "a number", float, int))
        if not (math.isfinite(value) and low <= value <= high):
            raise ProtocolError(f"{key} must be finite and from {low:g} to {high:g}")
        return value

    def child(self, key: str) -> Fields:
        return Fields(self._get(key, "a map", dict))

    def children(self, key: str) -> list[Fields]:
        return [Fields(item) for item in self._get(key, "a list", list)]

    def scalars(self, key: str) -> dict[str, object]:
        """A map whose keys are not known in advance."""
        values = self.child(key)
        return {
            name: values._get(name, "text, a number or a flag", str, int, float, bool)
            for name in values._values
        }

    def table(self, key: str, columns: int) -> list[tuple[float, ...]]:
        data = self._get(key, "binary", bytes)
        if len(data) % (8 * columns):
            raise ProtocolError(f"{key} must hold rows of {columns} float64")
        rows = list(struct.iter_unpack(f"<{columns}d", data))
        if not math.isfinite(sum(map(sum, rows))):
            raise ProtocolError(f"{key} must hold finite numbers")
        return rows

    def _get(self, key: str, meaning: str, *types: type) -> Any:
        value = self._values.get(key)
        if type(value) not in types:
            raise ProtocolError(f"{key} must be {meaning}")
        return value


def pack_table(rows: Iterable[Sequence[float]]) -> bytes:
    values = list(chain.from_iterable(rows))
    return struct.pack(f"<{len(values)}d", *values)
