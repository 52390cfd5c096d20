"""A mapping file, checked against its DBC. docs/gateway.md describes the format."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass
from pathlib import Path

from cantools.database.can import Message

from ..e2e import Profile
from ..limits import PERIOD, Limits, Rules
from .entry import Entry
from .protection import read_protection
from .signals import ANGLE, LENGTH, PEDAL, SPEED, TURN_RATE, Catalogue, Flag, Place, Quantity, Switch
from .tuning import LONGEST_SILENCE, RULES, read_limits, read_rules

VERSION = 1
SHIPPED = Path(__file__).parent.parent / "cilqr.yaml"
CLASSIC_BYTES = 8
CYCLES_PER_TIMEOUT = 3  # so that one lost frame is never a time-out

ACTUATORS = {"throttle": PEDAL, "brake": PEDAL, "steering": ANGLE}
MOTION = {"speed": SPEED, "yawRate": TURN_RATE}
POSE = {"x": LENGTH, "y": LENGTH, "heading": ANGLE}
UNITS = {**MOTION, **POSE, "slipAngle": ANGLE, **ACTUATORS}
FLAGS = ["enabled", "override", "fault"]


@dataclass(frozen=True)
class Commands:
    actuators: dict[str, Quantity]
    enables: list[Switch]
    constants: list[tuple[Place, float]]
    messages: list[Message]


@dataclass(frozen=True)
class VehicleMapping:
    path: Path
    name: str
    full_steer: float  # rad at the road wheels for a steer of 1
    reports: dict[str, Quantity | Flag]
    commands: Commands | None  # None serves shadow mode alone
    profiles: dict[str, Profile | None]
    limits: Limits
    rules: Rules
    wheelbase: float | None = None
    understeer: float = 0.002  # rad per m/s²
    pedals: tuple[float, float] | None = (
        None  # m/s² of full throttle and full brake, where the unit takes no pedals
    )
    commands_gear: bool = False
    commands_clear: bool = False
    slowest_period: float = PERIOD

    @property
    def quantities(self) -> list[str]:
        return [name for name in self.reports if name not in FLAGS]

    def period_of(self, name: str) -> float | None:
        return (self.reports[name].place.message.cycle_time or 0) / 1000 or None

    def timeout_of(self, name: str) -> float:
        return self.rules.feedback_timeout

    @property
    def reports_pose(self) -> bool:
        return "x" in self.reports


def load_mapping(path: Path = SHIPPED, dbc: Path | None = None) -> VehicleMapping:
    root = Entry.read(path)
    _check_version(root)
    sections = root.fields(
        ["version", "dbc", "steering", "protection", "reports"], ["name", "commands", "limits", *RULES]
    )
    dbc = dbc or path.parent / sections["dbc"].text()
    if not os.path.isfile(dbc):  # noqa: PTH113 (Path.is_file raises for a locked folder or a long name)
        sections["dbc"].refuse(f"there is no file {dbc}; give the DBC's path from the mapping's folder")
    catalogue = Catalogue(dbc)
    steering = sections["steering"].fields(["ratio", "fullSteer"])
    ratio = steering["ratio"].number(0.1, 100)
    full_steer = steering["fullSteer"].number(0.01, math.pi / 2)
    limits = read_limits(sections.get("limits"))
    rules = read_rules(sections, limits)

    commands = None
    if "commands" in sections:
        commands = _read_commands(sections["commands"], catalogue, ratio)
        _check_reach(sections["commands"], commands, limits, full_steer)
    reports = _read_reports(sections["reports"], catalogue, ratio, commands, rules)
    profiles = read_protection(sections["protection"], catalogue)
    if commands:
        _check_complete(sections["commands"], commands, catalogue, profiles)
    name = sections["name"].text() if "name" in sections else path.stem
    return VehicleMapping(path, name, full_steer, reports, commands, profiles, limits, rules)


def _check_version(root: Entry) -> None:
    """Before any other key, since a later version may have new ones."""
    for key, value in root.pairs():
        if key.text().casefold() == "version" and value.number() != VERSION:
            value.refuse(f"this release reads version {VERSION}, not {value.text()}; use a release that does")


def _quantity(name: str, entry: Entry, catalogue: Catalogue, ratio: float) -> Quantity:
    return catalogue.quantity(entry, UNITS[name], ratio if name == "steering" else 1.0)


def _read_commands(section: Entry, catalogue: Catalogue, ratio: float) -> Commands:
    fields = section.fields([*ACTUATORS, "enable"], ["constants"])
    actuators = {name: _quantity(name, fields[name], catalogue, ratio) for name in ACTUATORS}
    enables = [catalogue.switch(item) for item in fields["enable"].items()]
    constants = []
    for key, value in fields["constants"].pairs() if "constants" in fields else []:
        place = catalogue.place(key)
        constants.append((place, value.number(*place.range)))

    taken = set()
    for place, entry in catalogue.uses:
        if place in taken:
            entry.refuse(f"{place} is commanded twice; give each command a signal of its own")
        if place.message.length > CLASSIC_BYTES and not place.message.is_fd:
            entry.refuse(f"{place.message.name} is too long for classic CAN; set its VFrameFormat to CAN FD")
        taken.add(place)
    messages = sorted({place.message for place in taken}, key=lambda message: message.frame_id)
    return Commands(actuators, enables, constants, messages)


def _read_reports(
    section: Entry, catalogue: Catalogue, ratio: float, commands: Commands | None, rules: Rules
) -> dict[str, Quantity | Flag]:
    # To drive, the gateway has to know where the wheel stands and when the driver takes it.
    required = [*MOTION, "steering", "override"] if commands else [*MOTION]
    fields = section.fields(required, [name for name in [*UNITS, *FLAGS] if name not in required])
    if 0 < len(POSE.keys() & fields.keys()) < len(POSE):
        section.refuse("a pose needs x, y and heading; give all three, or none to have it integrated")
    reports: dict[str, Quantity | Flag] = {}
    for name, entry in fields.items():
        reports[name] = catalogue.flag(entry) if name in FLAGS else _quantity(name, entry, catalogue, ratio)
        message = reports[name].place.message
        if commands and message in commands.messages:
            entry.refuse(f"the gateway itself sends {message.name}; name a message that the car sends")
        needed = CYCLES_PER_TIMEOUT * (message.cycle_time or 0) / 1000
        if needed > rules.feedback_timeout:
            cure = f"set timeouts.feedback to {needed:g}" if needed <= LONGEST_SILENCE else "use a faster one"
            entry.refuse(f"{message.name} comes every {message.cycle_time} ms; {cure}")
    return reports


def _check_reach(section: Entry, commands: Commands, limits: Limits, full_steer: float) -> None:
    """A signal too small for its limit usually means a wrong unit, sign or ratio."""
    angle = min(full_steer, max(limits.steering))
    ends = {"throttle": (0, limits.throttle), "brake": (0, limits.brake), "steering": (-angle, angle)}
    for name, quantity in commands.actuators.items():
        low, high = quantity.place.range
        slack = abs(quantity.place.signal.scale)
        for value in map(quantity.to_bus, ends[name]):
            if not low - slack <= value <= high + slack:
                section.refuse(
                    f"{name} can reach {value:g}, but {quantity.place} holds {low:g} to {high:g}; "
                    f"check its unit and sign, or lower limits.{name}"
                )


def _check_complete(
    section: Entry, commands: Commands, catalogue: Catalogue, profiles: dict[str, Profile | None]
) -> None:
    """No bit pattern is a safe guess for a signal that the gateway knows nothing of."""
    used = {place for place, _ in catalogue.uses}
    for message in commands.messages:
        profile = profiles[message.name]
        for place in (Place(message, signal) for signal in message.signals):
            if place not in used and not (profile and max(place.bits) < profile.header_bits):
                section.refuse(f"{place} is sent but has no value; give it one under commands.constants")
