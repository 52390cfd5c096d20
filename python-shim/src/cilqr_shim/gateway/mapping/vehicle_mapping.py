"""A mapping file, checked against its DBC. docs/mapping.md describes the format."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path

from ..limits import PERIOD, Limits, Rules
from .catalogue import Catalogue
from .commands import Commands, read_commands
from .entry import Entry
from .messages import MessageSettings
from .reports import Reported, read_reports
from .steering import Steering, read_steering
from .tuning import RULES, read_limits, read_rules

VERSIONS = (1, 2)  # The second only adds keys, so they have one reader.
SHIPPED = Path(__file__).parent.parent / "cilqr.yaml"


@dataclass(frozen=True)
class VehicleMapping:
    path: Path
    dbc: Path
    name: str
    caution: str | None  # what its author wants each user to know
    steering: Steering
    reports: Reported
    commands: Commands | None  # None serves shadow mode alone
    limits: Limits
    rules: Rules

    @property
    def full_steer(self) -> float:
        return self.steering.full_steer

    @property
    def wheelbase(self) -> float | None:
        return self.steering.wheelbase

    @property
    def understeer(self) -> float:
        return self.steering.understeer

    @property
    def quantities(self) -> list[str]:
        return list(self.reports.quantities)

    @property
    def reports_pose(self) -> bool:
        return "x" in self.reports.quantities

    def timeout_of(self, quantity: str) -> float:
        return self.reports.message_of(quantity).timeout

    def period_of(self, quantity: str) -> float | None:
        return self.reports.message_of(quantity).period

    @property
    def pedals(self) -> tuple[float, float] | None:
        return self.commands.pedals if self.commands else None

    @property
    def commands_gear(self) -> bool:
        return bool(self.commands and self.commands.gears)

    @property
    def commands_clear(self) -> bool:
        return bool(self.commands and self.commands.clears)

    @property
    def slowest_period(self) -> float:
        return max(each.period for each in self.commands.messages) if self.commands else PERIOD


def load_mapping(path: Path = SHIPPED, dbc: Path | None = None) -> VehicleMapping:
    """`dbc` replaces the one that the mapping names."""
    root = Entry.read(path)
    _check_version(root)
    sections = root.fields(
        ["version", "dbc", "steering", "reports"],
        ["name", "caution", "protection", "messages", "commands", "limits", *RULES],
    )
    dbc = _find_dbc(sections["dbc"], dbc)
    catalogue = Catalogue(dbc)
    steering = read_steering(sections["steering"])
    limits = read_limits(sections.get("limits"))
    rules = read_rules(sections, limits)
    settings = MessageSettings(sections.get("messages"), sections.get("protection"), catalogue)
    commands = None
    if "commands" in sections:
        commands = read_commands(sections["commands"], catalogue, settings, steering, limits, rules)
    reports = read_reports(sections["reports"], catalogue, settings, steering, commands, rules)
    settings.check_used()
    name = sections["name"].text() if "name" in sections else path.stem
    caution = sections["caution"].text() if "caution" in sections else None
    return VehicleMapping(path, dbc, name, caution, steering, reports, commands, limits, rules)


def _check_version(root: Entry) -> None:
    """Before any other key, since a later version may have new ones."""
    for key, value in root.pairs():
        if key.text().casefold() == "version" and value.number() not in VERSIONS:
            value.refuse(f"this release reads versions 1 and 2, not {value.text()}; use a release that does")


def _find_dbc(entry: Entry, given: Path | None) -> Path:
    fields = {"file": entry} if entry.is_scalar else entry.fields(["file"], ["source"])
    name = fields["file"].text()
    if given:
        return given
    path = entry.file.parent / name
    if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises for a locked folder or a long name)
        if "source" in fields:
            source = fields["source"].text()
            entry.refuse(f"this mapping needs {name}; get it from {source} and name it with --dbc")
        entry.refuse(f"there is no file {path}; give the DBC's path from the mapping's folder, or use --dbc")
    return path
