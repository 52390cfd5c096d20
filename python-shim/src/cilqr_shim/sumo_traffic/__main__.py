"""Answers the bridge on standard input and output, until the input closes."""

from __future__ import annotations

import json
import os
import signal
import sys
from typing import Any

from .guests import Guest
from .world import World


def serve(create: type[World]) -> None:
    # SUMO prints on standard output, so the answers get a copy of it and all else goes to standard error.
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    # As an exception, so that the files of a start that is cut short are removed.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    world = None
    for line in sys.stdin.buffer:
        request = json.loads(line)
        if world is None:
            world = create(request)
            answer: dict[str, Any] = {"version": world.version}
        else:
            answer = world.step([Guest(*row) for row in request["guests"]])
        print(json.dumps(answer), file=answers, flush=True)
        world.prepare()


if __name__ == "__main__":
    serve(World)
