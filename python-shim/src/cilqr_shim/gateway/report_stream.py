"""The frames of one reported message: checked, decoded, and watched for silence."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from .e2e import Defect, SequenceCheck
from .mapping.reports import Reported, ReportMessage
from .mapping.signals import Flag, Place, Quantity
from .states import Cause, Problem

BAD_RUN = 5  # frames in a row that make feedback corrupt; 2% damage gives that once in 36 days at 100 Hz


class Reading(NamedTuple):
    values: dict[Quantity | Flag, float]  # of the signals in the frame, in the DBC's units; none is reserved
    defect: Defect | None

    @property
    def is_intact(self) -> bool:
        """It is what the unit sent just now, though a value in it may be of no use."""
        return self.defect in (None, Defect.RANGE, Defect.INVALID)


@dataclass
class Page:
    """The frames that have a certain signal. Each page of a multiplexed message can fail alone."""

    place: Place
    arrived: float = -math.inf  # when the last good frame did
    bad_run: list[Defect] = field(default_factory=list)


class ReportStream:
    def __init__(self, heard: ReportMessage, reports: Reported) -> None:
        self._message, self._timeout = heard.message, heard.timeout
        self._check = SequenceCheck(heard.protection)
        self._signals = [each for each in reports.signals if each.place.message is heard.message]
        self._validity = {flag for each in reports.quantities.values() for flag in each.valid}
        # Between two gears a unit may report anything, and that only means that it is not in drive.
        self._unbounded = set(reports.flags["gear"])
        self._pages = list({each.place.page: Page(each.place) for each in self._signals}.values())
        self.corrupt = 0
        self.repeated = 0

    @property
    def lost(self) -> int:
        return self._check.lost

    def read(self, data: bytes, now: float) -> Reading:
        data = data[: self._message.length]  # Some units pad every frame to eight bytes.
        values = {each: value for each in self._signals if (value := each.place.read(data)) is not None}
        if len(data) < self._message.length:
            defect: Defect | None = Defect.LENGTH
        else:
            defect = self._check.defect(data) or self._value_defect(values)
        self.repeated += defect is Defect.REPEATED
        self.corrupt += defect not in (None, Defect.REPEATED)
        for page in self._pages:
            if page.place.is_selected(data):
                page.bad_run = [*page.bad_run, defect][-BAD_RUN:] if defect else []
                page.arrived = page.arrived if defect else now
        return Reading({each: value for each, value in values.items() if value not in each.reserved}, defect)

    def problem(self, now: float) -> Problem | None:
        for page in self._pages:
            name = str(page.place) if page.place.page else self._message.name
            late = now - page.arrived > self._timeout
            # A slow message times out before its run is complete.
            if len(page.bad_run) >= (2 if late else BAD_RUN):
                return Problem(
                    Cause.CORRUPT_FEEDBACK, f"{name} keeps arriving with {page.bad_run[-1].value}."
                )
            if page.arrived == -math.inf:
                return Problem(
                    Cause.STALE_FEEDBACK, f"No {name} has arrived; check channel, bit rate and mapping."
                )
            if late:
                return Problem(
                    Cause.STALE_FEEDBACK, f"No {name} has arrived for {self._timeout * 1000:g} ms."
                )
        return None

    def _value_defect(self, values: dict[Quantity | Flag, float]) -> Defect | None:
        for each, value in values.items():
            if value in each.reserved or (each in self._validity and not each.from_bus(value)):
                return Defect.INVALID
        if all(each.place.holds(value) or each in self._unbounded for each, value in values.items()):
            return None
        return Defect.RANGE
