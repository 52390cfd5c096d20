"""All the command messages: what each carries, and when it is due."""

from __future__ import annotations

import math

import can

from ..link.messages import InputError
from .command_frames import CommandEncoder
from .limits import PERIOD, Output
from .mapping.vehicle_mapping import VehicleMapping

ROUNDING = 1e-9  # s


class Transmitter:
    def __init__(self, mapping: VehicleMapping) -> None:
        if mapping.commands is None:
            raise InputError(f"{mapping.path}: the mapping has no commands; add them, or use --shadow")
        self._encoder = CommandEncoder(mapping.commands, mapping.profiles)
        self.due = 0.0

    def take(self, output: Output, now: float) -> list[can.Message]:
        """The frames that are due, which may be none."""
        if now + ROUNDING < self.due:
            return []
        self.due = (math.floor((now + ROUNDING) / PERIOD) + 1) * PERIOD
        return self._encoder.frames(output.command, output.enabled)
