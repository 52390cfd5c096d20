"""The dry check as data, which `--json` prints."""

from __future__ import annotations

import math
from typing import Any

from cantools.database.can import Message

from ..gateway.command_frames import frame_of, signal_values
from ..gateway.limits import Command, Output
from ..gateway.mapping.vehicle_mapping import VehicleMapping
from .gaps import gaps
from .roles import heard_roles, sent_roles

VERSION = 1
BITRATE = 500_000  # bit/s, the usual rate in a car
EXAMPLE = Command(throttle=0.2, brake=0, steering=0.05)
EXAMPLE_SPEED = 3.0  # m/s


def summarise(mapping: VehicleMapping) -> dict[str, Any]:
    examples = _examples(mapping) if mapping.commands else {}
    sent = _sent(mapping, examples)
    heard = [
        {
            **_identity(each.message),
            "period": each.period,
            "timeout": each.timeout,
            "signals": heard_roles(each, mapping.reports),
        }
        for each in sorted(mapping.reports.messages, key=lambda each: each.message.frame_id)
    ]
    limits = mapping.limits
    return {
        "version": VERSION,
        "name": mapping.name,
        "caution": mapping.caution,
        "examples": {
            name: {**each.command._asdict(), "speed": each.speed} for name, each in examples.items()
        },
        "sent": sent,
        "heard": heard,
        "load": {"bitrate": BITRATE, "sent": _load(sent), "heard": _load(heard)},
        "limits": {
            "speed": limits.speed,
            "distance": limits.distance if math.isfinite(limits.distance) else None,
            "throttle": limits.throttle,
            "brake": limits.brake,
        },
        "missing": [gap._asdict() for gap in gaps(mapping)],
    }


def _examples(mapping: VehicleMapping) -> dict[str, Output]:
    limits = mapping.limits
    angle = min(EXAMPLE.steering, mapping.full_steer, *limits.steering)
    speed = min(EXAMPLE_SPEED, limits.speed)
    return {
        "disabled": Output(Command(0, 0, 0), False, False, 0),
        "engaged": Output(Command(min(EXAMPLE.throttle, limits.throttle), 0, angle), True, False, speed),
        "stop": Output(Command(0, mapping.rules.stop_brake, 0), True, False, speed),
    }


def _sent(mapping: VehicleMapping, examples: dict[str, Output]) -> list[dict[str, Any]]:
    commands = mapping.commands
    if commands is None:
        return []
    values = {
        name: signal_values(commands, mapping.steering, each, math.inf) for name, each in examples.items()
    }
    return [
        {
            **_identity(sent.message),
            "period": sent.period,
            "spacing": sent.spacing,
            "signals": sent_roles(sent, page, commands),
            "frames": {
                name: frame_of(sent, page, each, sequence=0).data.hex() for name, each in values.items()
            },
        }
        for sent in commands.messages
        for page in sent.pages
    ]


def _identity(message: Message) -> dict[str, Any]:
    return {
        "message": message.name,
        "id": message.frame_id,
        "extended": message.is_extended_frame,
        "fd": message.is_fd,
        "length": message.length,
    }


def _load(messages: list[dict[str, Any]]) -> float:
    """The share of the bus that the messages of known period take, with the most stuff bits."""
    bits_per_second = 0.0
    for each in messages:
        stuffed = (54 if each["extended"] else 34) + 8 * each["length"]  # from the start to the CRC's end
        stuffed += 20 if each["fd"] else 0  # its longer control field and CRC, about
        if each["period"]:
            bits_per_second += (stuffed + (stuffed - 1) // 4 + 13) / each["period"]
    return round(bits_per_second / BITRATE, 4)
