"""Turns a command into protected frames."""

from __future__ import annotations

from typing import Mapping

import can

from .e2e import Profile
from .limits import Command, clamp
from .mapping.vehicle_mapping import Commands


class CommandEncoder:
    def __init__(self, commands: Commands, profiles: Mapping[str, Profile | None]) -> None:
        self._commands = commands
        self._profiles = profiles
        self._sequence = 0

    def frames(self, command: Command, enabled: bool) -> list[can.Message]:
        """Each call advances the rolling counters."""
        values = dict(self._commands.constants)
        for switch in self._commands.enables:
            values[switch.place] = switch.active if enabled else switch.inactive
        for name, quantity in self._commands.actuators.items():
            values[quantity.place] = clamp(quantity.to_bus(getattr(command, name)), *quantity.place.range)

        frames = []
        for message in self._commands.messages:
            raw: dict[str, float] = {signal.name: 0 for signal in message.signals}
            for place, value in values.items():
                if place.message is message:
                    raw[place.signal.name] = place.signal.conversion.numeric_scaled_to_raw(value)
            data = message.encode(raw, scaling=False, strict=False)
            profile = self._profiles[message.name]
            frames.append(
                can.Message(
                    arbitration_id=message.frame_id,
                    is_extended_id=message.is_extended_frame,
                    is_fd=message.is_fd,
                    is_rx=False,
                    data=profile.protect(data, self._sequence) if profile else data,
                )
            )
        self._sequence += 1
        return frames
