"""When each command message is due."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass

import can

from ..link.messages import InputError
from .command_frames import frame_of, signal_values
from .limits import Output
from .mapping.commands import CommandMessage
from .mapping.vehicle_mapping import VehicleMapping
from .timing import ROUNDING


@dataclass
class Slot:
    """One page of one message. It is due at whole periods from its phase, so lateness never adds up."""

    sent: CommandMessage
    page: bytes
    phase: float
    cycle: int = 0

    @property
    def due(self) -> float:
        return self.phase + self.cycle * self.sent.period

    def served(self, now: float) -> None:
        """The next is at least half a period away: a unit may not cope with frames that catch up."""
        self.cycle = max(self.cycle + 1, math.ceil((now - self.phase) / self.sent.period + 0.5 - ROUNDING))


class Transmitter:
    def __init__(self, mapping: VehicleMapping) -> None:
        if mapping.commands is None:
            raise InputError(f"{mapping.path}: the mapping has no commands; add them, or use --shadow")
        self._commands, self._steering = mapping.commands, mapping.steering
        self._slots: list[Slot] = []
        for sent in mapping.commands.messages:
            for page in sent.pages:
                before = self._slots[-1] if self._slots else None
                phase = before.phase + max(before.sent.spacing, sent.spacing) if before else 0.0
                self._slots.append(Slot(sent, page, phase))
        self._sequences: Counter[str] = Counter()
        self._last_time, self._last_spacing = -math.inf, 0.0
        self._enabled_at: float | None = None

    @property
    def due(self) -> float:
        """When the next frame is, in s from 0."""
        slot = self._next()
        return max(slot.due, self._last_time + max(self._last_spacing, slot.sent.spacing))

    def take(self, output: Output, now: float) -> list[can.Message]:
        """The frames that are due, which may be none. Each advances its message's counter."""
        if self._enabled_at is None or not output.enabled:
            self._enabled_at = now if output.enabled else None
        if self.due > now + ROUNDING:
            return []
        enabled_for = 0.0 if self._enabled_at is None else now - self._enabled_at + ROUNDING
        values = signal_values(self._commands, self._steering, output, enabled_for)
        frames = []
        while self.due <= now + ROUNDING:
            slot = self._next()
            name = slot.sent.message.name
            frames.append(frame_of(slot.sent, slot.page, values, self._sequences[name]))
            self._sequences[name] += 1
            slot.served(now)
            self._last_time, self._last_spacing = now, slot.sent.spacing
        return frames

    def delivered(self, now: float) -> None:
        """Spacing counts from when the adapter took a frame, which is a varying time after `take`."""
        self._last_time = now

    def _next(self) -> Slot:
        return min(self._slots, key=lambda slot: slot.due)
