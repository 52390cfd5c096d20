"""Prints a mapping's description as JSON. Its arguments are the mapping, and perhaps a DBC."""

from __future__ import annotations

import json
import sys
from pathlib import Path

from ..gateway.mapping.vehicle_mapping import load_mapping
from ..link.messages import InputError
from .description import describe

BAD_INPUT = 2


def main() -> int:
    if len(sys.argv) not in (2, 3):
        print("Usage: python -m cilqr_shim.describe MAPPING [DBC]", file=sys.stderr)
        return BAD_INPUT
    try:
        print(json.dumps(describe(load_mapping(*map(Path, sys.argv[1:]))), indent=2))
    except InputError as error:
        print(error, file=sys.stderr)
        return BAD_INPUT
    return 0


if __name__ == "__main__":
    sys.exit(main())
