"""The kinds of vehicle, and how they are driven."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple


class Kind(NamedTuple):
    sumo_class: str
    length: float
    width: float
    accel: float
    top_speed: float
    headway: float
    heavy: bool = False


KINDS = {
    "car": Kind("passenger", 4.6, 1.8, 2.0, 70, 1.2),
    "van": Kind("delivery", 5.9, 2.0, 1.5, 40, 1.3),
    "truck": Kind("truck", 12.0, 2.5, 1.0, 25, 1.6, heavy=True),
    "bus": Kind("coach", 12.0, 2.5, 1.1, 27.8, 1.6, heavy=True),
    "motorcycle": Kind("motorcycle", 2.2, 0.9, 3.0, 70, 1.1),
}

DRIVER = {
    # SUMO's default, Krauss, dawdles at random, and goes from full throttle to full braking in one step.
    "carFollowModel": "IDM",
    "decel": 3.0,
    "emergencyDecel": 9.0,
    "speedFactor": "normc(1,0.1,0.75,1.25)",
    "maxSpeedLat": 1.0,
    "lcAccelLat": 1.0,
    # Not 0, or one that has stopped where its lane ends would stand there for good.
    "lcMaxSpeedLatStanding": 0.4,
    "lcMaxSpeedLatFactor": 0.3,
}

GUEST = "guest"


def write_types(folder: Path) -> Path:
    driver = " ".join(f'{key}="{value}"' for key, value in DRIVER.items())
    types = [
        f'<vType id="{name}" vClass="{kind.sumo_class}" length="{kind.length}" width="{kind.width}" '
        f'accel="{kind.accel}" maxSpeed="{kind.top_speed}" tau="{kind.headway}" {driver}/>'
        for name, kind in KINDS.items()
    ]
    guest = f'<vType id="{GUEST}" maxSpeed="150" speedDev="0"/>'
    target = folder / "types.xml"
    target.write_text("\n".join(["<additional>", *types, guest, "</additional>"]))
    return target
