"""All the reported messages: quantities in SI, flags, and what is wrong with them."""

from __future__ import annotations

import can

from .mapping.vehicle_mapping import FLAGS, VehicleMapping
from .report_stream import ReportStream
from .states import Problem


class Decoder:
    def __init__(self, mapping: VehicleMapping) -> None:
        self._timeout = mapping.rules.feedback_timeout
        self._streams = {
            (message.frame_id, message.is_extended_frame): ReportStream(
                message,
                mapping.profiles[message.name],
                {name: report for name, report in mapping.reports.items() if report.place.message is message},
            )
            for message in dict.fromkeys(report.place.message for report in mapping.reports.values())
        }
        self.override = self.fault = False
        self.enabled: bool | None = None
        self.in_drive: bool | None = None

    def receive(self, frame: can.Message, now: float) -> dict[str, float]:
        """The quantities of a good frame; none if it is dropped or foreign."""
        stream = self._streams.get((frame.arbitration_id, frame.is_extended_id))
        if stream is None or frame.is_remote_frame:
            return {}
        values = stream.read(bytes(frame.data), now)
        for name in FLAGS:
            if name in values:
                setattr(self, name, bool(values.pop(name)))
        return values

    def problem(self, now: float) -> Problem | None:
        return next(filter(None, (each.problem(now, self._timeout) for each in self._streams.values())), None)

    def counters(self) -> dict[str, int]:
        streams = self._streams.values()
        return {
            "corrupt": sum(stream.corrupt for stream in streams),
            "repeated": sum(stream.repeated for stream in streams),
            "lost": sum(stream.lost for stream in streams),
        }
