"""`cilqr-shim`, or `python -m cilqr_shim`."""

import os
import sys

from .link.command_line import link_parser, run_server


def main() -> None:
    arguments = link_parser("cilqr-shim", "Serves CARLA's client to carla-cilqr-bridge.").parse_args()
    try:
        from .carla_service.session import PROTOCOL, CarlaSession
    except ImportError as error:
        sys.exit(f"CARLA's client does not load ({error}). Run: {sys.executable} -m pip install carla")
    run_server(arguments, PROTOCOL, CarlaSession)
    # The client's threads can abort an interpreter that is shutting down.
    os._exit(0)


if __name__ == "__main__":
    main()
