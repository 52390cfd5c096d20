"""A filter from commands to frames, one JSON object a line. It takes a mapping, and perhaps a DBC."""

from __future__ import annotations

import json
import sys
from pathlib import Path
from typing import Any, Iterable, Iterator

from ..gateway.limits import PERIOD, Command, Output
from ..gateway.mapping.vehicle_mapping import VehicleMapping, load_mapping
from ..gateway.timing import ROUNDING
from ..gateway.transmitter import Transmitter
from ..link.exit_status import exit_status
from ..link.messages import InputError


def encode(mapping: VehicleMapping, rows: Iterable[dict[str, Any]]) -> Iterator[dict[str, object]]:
    """Yields the frames, and one warning at the first command that the gateway would have limited.

    Each row holds for one period. The frames keep the mapping's own timing.
    """
    if mapping.commands is None:
        raise InputError(f"{mapping.path}: the mapping has no `commands`; add them to export a run")
    if any(sent.message.is_fd for sent in mapping.commands.messages):
        raise InputError(
            f"{mapping.path}: a command is a CAN FD message, and the logs hold classic frames only"
        )
    if mapping.caution:
        yield {"warning": mapping.caution}
    transmitter = Transmitter(mapping)
    has_warned = False
    for row in rows:
        time, command = row["time"], _command(mapping, row)
        if not has_warned and mapping.limits.step(command, command, row["speed"]) != command:
            has_warned = True
            yield {"warning": f"The log first goes beyond the mapping's limits at {time:.2f} s."}
        output = Output(command, row["enable"], row["clear"], row["speed"])
        while (due := transmitter.due) < time + PERIOD - ROUNDING:
            for frame in transmitter.take(output, due):
                data = frame.data.hex()
                yield {
                    "time": due,
                    "id": frame.arbitration_id,
                    "extended": frame.is_extended_id,
                    "data": data,
                }


def _command(mapping: VehicleMapping, row: dict[str, Any]) -> Command:
    if mapping.pedals is None:
        return Command(row["throttle"], row["brake"], row["wheelAngle"])
    # The run's pedals are another car's, so these are the ones that stand for its acceleration.
    full_throttle, full_brake = mapping.pedals
    acceleration = row["acceleration"]
    return Command(
        max(0, acceleration) / full_throttle, max(0, -acceleration) / full_brake, row["wheelAngle"]
    )


def main() -> None:
    mapping = load_mapping(*map(Path, sys.argv[1:3]))
    for record in encode(mapping, map(json.loads, sys.stdin)):
        print(json.dumps(record))


if __name__ == "__main__":
    sys.exit(exit_status(main))
