"""All the reported messages: quantities in SI, flags, and what is wrong with them."""

from __future__ import annotations

import can

from .mapping.signals import Flag
from .mapping.vehicle_mapping import VehicleMapping
from .report_stream import ReportStream
from .states import Problem


class Decoder:
    def __init__(self, mapping: VehicleMapping) -> None:
        self._quantities, self._flags = mapping.reports.quantities, mapping.reports.flags
        self._streams = {
            (heard.message.frame_id, heard.message.is_extended_frame): ReportStream(heard, mapping.reports)
            for heard in mapping.reports.messages
        }
        self._states: dict[Flag, bool] = {}
        self._overrides = dict.fromkeys(self._flags["override"], False)

    @property
    def override(self) -> bool:
        return any(self._overrides.values())

    @property
    def fault(self) -> bool:
        return any(map(self._states.get, self._flags["fault"]))

    @property
    def enabled(self) -> bool | None:
        return self._all("enabled")

    @property
    def in_drive(self) -> bool | None:
        return self._all("gear")

    def receive(self, frame: can.Message, now: float) -> dict[str, float]:
        """The quantities of a good frame; none if it is dropped or foreign."""
        stream = self._streams.get((frame.arbitration_id, frame.is_extended_id))
        if stream is None or frame.is_remote_frame or frame.is_error_frame:
            return {}
        values, defect = reading = stream.read(bytes(frame.data), now)
        for flag, value in values.items():
            if not isinstance(flag, Flag):
                continue
            is_set = flag.from_bus(value)
            if reading.is_intact:
                self._states[flag] = is_set
            # To fight the driver is worse than to let go for nothing, so any frame can set an override.
            if flag in self._overrides and (is_set or defect is None):
                self._overrides[flag] = is_set
        if defect:
            return {}
        return {
            name: sum(term.from_bus(values[term]) for term in measurement.terms)
            for name, measurement in self._quantities.items()
            if measurement.terms[0] in values and all(map(self._states.get, measurement.valid))
        }

    def problem(self, now: float) -> Problem | None:
        return next(filter(None, (stream.problem(now) for stream in self._streams.values())), None)

    def counters(self) -> dict[str, int]:
        streams = self._streams.values()
        return {
            "corrupt": sum(stream.corrupt for stream in streams),
            "repeated": sum(stream.repeated for stream in streams),
            "lost": sum(stream.lost for stream in streams),
        }

    def _all(self, name: str) -> bool | None:
        """None if it is unmapped, or a part of it has not been heard."""
        states = [self._states.get(flag) for flag in self._flags[name]]
        return all(states) if states and None not in states else None
