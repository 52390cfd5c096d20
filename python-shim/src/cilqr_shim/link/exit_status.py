"""How a module that runs to its end tells the bridge of bad input."""

from __future__ import annotations

import sys
from typing import Callable

from .messages import InputError

BAD_INPUT = 2


def exit_status(run: Callable[[], None]) -> int:
    try:
        run()
    except InputError as error:
        print(error, file=sys.stderr)
        return BAD_INPUT
    return 0
