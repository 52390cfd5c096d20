"""The mapping's settings for single messages."""

from __future__ import annotations

from typing import Collection

from cantools.database.can import Message

from ..e2e import Protection
from .catalogue import Catalogue
from .entry import Entry
from .protection import ProtectionReader

SHORTEST_PERIOD = 0.001  # s


class MessageSettings:
    def __init__(self, section: Entry | None, protection: Entry | None, catalogue: Catalogue) -> None:
        self._protection = ProtectionReader(protection, catalogue)
        pairs = section.pairs() if section else []
        self._unread = {catalogue.name(key, key.text()): value for key, value in pairs}

    def take(self, message: Message, keys: Collection[str]) -> tuple[dict[str, Entry], Protection]:
        entry = self._unread.pop(message.name, None)
        fields = entry.fields(optional=[*keys, "counter", "checksum"]) if entry else {}
        return fields, self._protection.read(message, fields)

    def check_used(self) -> None:
        for name, entry in self._unread.items():
            entry.refuse(f"{name} is neither sent nor heard; name a signal of it in commands or reports")
        self._protection.check_used()


def cycle_time(message: Message) -> float | None:
    """In s, if the DBC gives one."""
    return message.cycle_time / 1000 if message.cycle_time and message.cycle_time > 0 else None
