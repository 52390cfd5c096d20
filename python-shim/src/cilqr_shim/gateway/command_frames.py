"""Turns what the supervisor decided into the signals of the kit, and those into protected frames."""

from __future__ import annotations

import can

from .limits import Output, clamp
from .mapping.commands import CommandMessage, Commands
from .mapping.signals import Place
from .mapping.steering import Steering


def actuation(commands: Commands, steering: Steering, output: Output) -> dict[str, float]:
    """The command in SI, as each kind of actuator takes it."""
    throttle, brake, angle = output.command
    values = {"throttle": throttle, "brake": brake, "steering": angle}
    if commands.pedals:
        full_throttle, full_brake = commands.pedals
        values["acceleration"] = throttle * full_throttle - brake * full_brake
        values["speed"] = max(0, output.speed + values["acceleration"] * commands.lead)
    if "curvature" in commands.actuators:
        values["curvature"] = steering.curvature(angle, output.speed)
    return values


def signal_values(
    commands: Commands, steering: Steering, output: Output, enabled_for: float
) -> dict[Place, float]:
    """All but the constants, in the DBC's units. `enabled_for` is the time since taking control."""
    values = {}
    wanted = actuation(commands, steering, output)
    for name, quantities in commands.actuators.items():
        for quantity in quantities:
            if quantity.inactive is None or output.enabled:
                values[quantity.place] = clamp(quantity.to_bus(wanted[name]), *quantity.place.range)
            else:
                values[quantity.place] = quantity.inactive
    for switch in (*commands.enables, *commands.gears):
        values[switch.place] = (
            switch.active if output.enabled and enabled_for >= switch.delay else switch.inactive
        )
    for switch in commands.clears:
        values[switch.place] = switch.active if output.clear else switch.inactive
    return values


def frame_of(sent: CommandMessage, page: bytes, values: dict[Place, float], sequence: int) -> can.Message:
    message, data = sent.message, page
    for place, value in values.items():
        if place.message is message and place.is_selected(page):
            data = place.write(data, value)
    return can.Message(
        arbitration_id=message.frame_id,
        is_extended_id=message.is_extended_frame,
        is_fd=message.is_fd,
        is_rx=False,
        data=sent.protection.protect(data, sequence),
    )
