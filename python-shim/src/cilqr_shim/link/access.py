"""Who may open the link."""

from __future__ import annotations

import hmac
import ipaddress
from http import HTTPStatus

from websockets.datastructures import Headers

TOKEN_VARIABLE = "CILQR_SHIM_TOKEN"


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def refusal(headers: Headers, token: str, protocol: str) -> tuple[HTTPStatus, str] | None:
    """Why a handshake is turned away, if it is."""
    # Any web page can dial loopback, but its browser always names the page's origin.
    if "Origin" in headers:
        return HTTPStatus.FORBIDDEN, "Browsers may not connect."
    offered = ",".join(headers.get_all("Authorization")).encode(errors="replace")
    if token and not hmac.compare_digest(offered, f"Bearer {token}".encode()):
        return HTTPStatus.UNAUTHORIZED, f"Set {TOKEN_VARIABLE} to the same token at both ends."
    if headers.get_all("Sec-WebSocket-Protocol") != [protocol]:
        return HTTPStatus.BAD_REQUEST, f"This end speaks {protocol}. Run the same release at both ends."
    return None
