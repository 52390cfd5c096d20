"""`cilqr-gateway`, or `python -m cilqr_shim.gateway`."""

import gc
import logging
import sys

from ..link.command_line import link_parser, run_server

SWITCH_INTERVAL = 0.0005  # s that another thread may keep the sender waiting; Python's default is 5 ms


def main() -> None:
    arguments = link_parser("cilqr-gateway", "Serves a CAN bus to carla-cilqr-bridge.").parse_args()
    try:
        from .session import PROTOCOL, GatewaySession
    except ImportError as error:
        sys.exit(
            f"The CAN libraries do not load ({error}). "
            f"Run: {sys.executable} -m pip install python-can cantools pyserial pyyaml"
        )
    # python-can warns of each frame that TCP splits. What matters reaches us as an exception.
    logging.getLogger("can").setLevel(logging.CRITICAL)
    sys.setswitchinterval(SWITCH_INTERVAL)
    gc.freeze()  # A full collection would otherwise walk every imported module between two frames.
    run_server(arguments, PROTOCOL, GatewaySession)


if __name__ == "__main__":
    main()
