"""A filter from commands to frames, one JSON object a line. The only argument is a mapping file."""

from __future__ import annotations

import json
import sys
from pathlib import Path
from typing import Iterable, Iterator

from ..gateway.command_frames import CommandEncoder
from ..gateway.limits import Command
from ..gateway.mapping.vehicle_mapping import load_mapping
from ..link.messages import InputError

BAD_INPUT = 2


def encode(path: Path, lines: Iterable[str]) -> Iterator[dict[str, object]]:
    """Yields the frames, and one warning at the first command that the gateway would have limited."""
    mapping = load_mapping(path)
    if mapping.commands is None:
        raise InputError(f"{path}: the mapping has no `commands`; add them to export a run")
    if any(message.is_fd for message in mapping.commands.messages):
        raise InputError(f"{path}: a command is a CAN FD message, and the logs hold classic frames only")
    encoder = CommandEncoder(mapping.commands, mapping.profiles)
    has_warned = False
    for line in lines:
        row = json.loads(line)
        time = row["time"]
        command = Command(row["throttle"], row["brake"], row["wheelAngle"])
        if not has_warned and mapping.limits.step(command, command, row["speed"]) != command:
            has_warned = True
            yield {"warning": f"The log first goes beyond the mapping's limits at {time:.2f} s."}
        for frame in encoder.frames(command, row["enable"]):
            data = frame.data.hex()
            yield {"time": time, "id": frame.arbitration_id, "extended": frame.is_extended_id, "data": data}


def main() -> int:
    try:
        for record in encode(Path(sys.argv[1]), sys.stdin):
            print(json.dumps(record))
    except InputError as error:
        print(error, file=sys.stderr)
        return BAD_INPUT
    return 0


if __name__ == "__main__":
    sys.exit(main())
