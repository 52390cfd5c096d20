"""The frames of one reported message: checked, decoded, and watched for silence."""

from __future__ import annotations

import math
from typing import Mapping, cast

from cantools.database.can import Message

from .e2e import Defect, Profile, SequenceCheck
from .mapping.signals import Flag, Quantity
from .states import Cause, Problem

BAD_RUN = 5  # frames in a row that make feedback corrupt; 2% damage gives that once in 36 days at 100 Hz


class ReportStream:
    def __init__(
        self, message: Message, profile: Profile | None, reports: Mapping[str, Quantity | Flag]
    ) -> None:
        self._message = message
        self._check = SequenceCheck(profile) if profile else None
        self._reports = reports
        self._bad_run: list[Defect] = []
        self.arrived = -math.inf  # when the last good frame did
        self.corrupt = 0
        self.repeated = 0

    @property
    def lost(self) -> int:
        return self._check.lost if self._check else 0

    def read(self, data: bytes, now: float) -> dict[str, float]:
        """The quantities in a frame, or none if it is dropped."""
        outcome = self._decode(data)
        if isinstance(outcome, Defect):
            self.repeated += outcome is Defect.REPEATED
            self.corrupt += outcome is not Defect.REPEATED
            self._bad_run = [*self._bad_run, outcome][-BAD_RUN:]
            return {}
        self._bad_run = []
        self.arrived = now
        return outcome

    def problem(self, now: float, timeout: float) -> Problem | None:
        name = self._message.name
        late = now - self.arrived > timeout
        # A slow message times out before its run is complete.
        if len(self._bad_run) >= (2 if late else BAD_RUN):
            return Problem(Cause.CORRUPT_FEEDBACK, f"{name} keeps arriving with {self._bad_run[-1].value}.")
        if self.arrived == -math.inf:
            return Problem(
                Cause.STALE_FEEDBACK, f"No {name} has arrived; check channel, bit rate and mapping."
            )
        if late:
            return Problem(Cause.STALE_FEEDBACK, f"No {name} has arrived for {timeout * 1000:g} ms.")
        return None

    def _decode(self, data: bytes) -> dict[str, float] | Defect:
        if len(data) < self._message.length:
            return Defect.LENGTH
        data = data[: self._message.length]  # Some units pad every frame to eight bytes.
        if self._check and (defect := self._check.defect(data)):
            return defect
        signals = cast(Mapping[str, float], self._message.decode_simple(data, decode_choices=False))
        values = {}
        for name, report in self._reports.items():
            value = signals[report.place.signal.name]
            low, high = report.place.range
            slack = abs(report.place.signal.scale) / 2
            if not (math.isfinite(value) and low - slack <= value <= high + slack):
                return Defect.RANGE
            values[name] = report.from_bus(value)
        return values
