"""Prints the dry check of a mapping. Behind `cilqr check-mapping`."""

from __future__ import annotations

import argparse
import json
import sys
from pathlib import Path

from ..gateway.mapping.vehicle_mapping import load_mapping
from ..link.exit_status import exit_status
from .summary import summarise
from .text import lines


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mapping", type=Path)
    parser.add_argument("dbc", type=Path, nargs="?")
    parser.add_argument("--json", action="store_true")
    arguments = parser.parse_args()
    summary = summarise(load_mapping(arguments.mapping, arguments.dbc))
    text = json.dumps(summary, indent=2) if arguments.json else "\n".join(lines(summary))
    sys.stdout.buffer.write(f"{text}\n".encode(errors="replace"))


if __name__ == "__main__":
    sys.exit(exit_status(main))
