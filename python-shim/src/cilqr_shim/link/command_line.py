"""The arguments and lifetime of a process that serves the link."""

from __future__ import annotations

import argparse
import os
import signal
import sys
import threading
from typing import Callable

from .access import TOKEN_VARIABLE, is_loopback
from .server import LinkServer, Session

DEFAULT_PORT = 8765


def link_parser(program: str, description: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog=program, description=description)
    parser.add_argument("--host", default="127.0.0.1", help=f"anything but loopback needs {TOKEN_VARIABLE}")
    parser.add_argument("--port", type=int, default=DEFAULT_PORT, help="0 takes a free one")
    parser.add_argument("--exit-with-stdin", action="store_true", help="stop when standard input closes")
    return parser


def run_server(arguments: argparse.Namespace, protocol: str, begin: Callable[[], Session]) -> None:
    token = os.environ.get(TOKEN_VARIABLE, "")
    if not token and not is_loopback(arguments.host):
        sys.exit(f"Listening on {arguments.host} needs a token. Set {TOKEN_VARIABLE} at both ends.")
    try:
        server = LinkServer(arguments.host, arguments.port, token, protocol, begin)
    except (OSError, OverflowError) as error:
        sys.exit(f"Cannot listen on {arguments.host}:{arguments.port}: {error}. Change --host or --port.")

    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stop.set())
    if arguments.exit_with_stdin:
        threading.Thread(target=_await_end_of_input, args=(stop,), daemon=True).start()
    print(f"Listening on {server.url}", flush=True)
    server.serve_until(stop)


def _await_end_of_input(stop: threading.Event) -> None:
    """The pipe closes however the parent ends, even by SIGKILL."""
    while os.read(sys.stdin.fileno(), 4096):
        pass
    stop.set()
