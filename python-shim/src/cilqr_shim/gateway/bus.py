"""Opens a python-can interface, or says why it cannot."""

from __future__ import annotations

import os
import socket
from typing import Any, Mapping

import can
from can.util import cast_from_string

from ..link.messages import InputError, RequestError

SOCKET_TIMEOUT = 2.0  # s
HANDSHAKES = 3
NAMED_CHANNELS = {"socketcan", "socketcand", "slcan", "serial", "virtual"}
RESERVED = {"interface", "bustype", "channel", "ignore_config", "config_context"}


def open_bus(interface: str, channel: str, arguments: Mapping[str, object]) -> can.BusABC:
    interface = interface.lower()
    if interface == "udp_multicast":
        raise InputError("udp_multicast would send commands to the whole network. Use socketcand instead.")
    if interface not in can.VALID_INTERFACES:
        known = ", ".join(sorted(can.VALID_INTERFACES - {"udp_multicast"}))
        raise InputError(f'python-can has no interface "{interface}". Use one of {known}.')
    if reserved := sorted(RESERVED & arguments.keys()):
        raise InputError(f"{reserved[0]} cannot be among an interface's arguments. Remove it.")
    if interface == "socketcand" and not {"host", "port"} <= arguments.keys():
        raise InputError("socketcand needs the arguments host and port. Give both.")

    # A forgotten can.ini must not change the bus, so it is ignored, and text is cast as it would be there.
    options: dict[str, Any] = {
        key: cast_from_string(value) if isinstance(value, str) else value for key, value in arguments.items()
    }
    if "state" in options:
        options["state"] = _bus_state(options["state"])
    options["channel"] = channel if interface in NAMED_CHANNELS else cast_from_string(channel)
    options.update(interface=interface, ignore_config=True)
    try:
        return _open_socketcand(options) if interface == "socketcand" else can.Bus(**options)
    except Exception as error:  # Each vendor's driver raises errors of its own.
        cure = "Check the channel, and that the adapter or rig is on."
        raise RequestError(f"Cannot open {interface}:{channel} ({error}). {cure}") from error


def _bus_state(name: object) -> can.BusState:
    """PCAN's way to listen only. python-can converts the name only if it reads its configuration."""
    if str(name).upper() not in ("ACTIVE", "PASSIVE"):
        raise InputError(f'An interface has no state "{name}". Use ACTIVE or PASSIVE.')
    return can.BusState[str(name).upper()]


def _open_socketcand(options: dict[str, Any]) -> can.BusABC:
    # python-can would retry a refused connection for 10 s without a pause.
    socket.create_connection((options["host"], options["port"]), SOCKET_TIMEOUT).close()
    options.setdefault("tcp_tune", os.name != "nt")  # Nagle's algorithm holds frames back for 40 ms.
    # It gives its socket no time-out, so a mute server would hang the handshake or a send for ever.
    default_timeout = socket.getdefaulttimeout()
    socket.setdefaulttimeout(SOCKET_TIMEOUT)
    try:
        for _ in range(HANDSHAKES - 1):
            try:
                return can.Bus(**options)
            except can.CanError:
                continue  # It takes "< ok >" for a refusal if the first frame comes in the same read.
        return can.Bus(**options)
    finally:
        socket.setdefaulttimeout(default_timeout)
