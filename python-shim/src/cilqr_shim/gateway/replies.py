"""The gateway's state in the protocol's words."""

from __future__ import annotations

import math

from .gateway import Gateway
from .limits import PERIOD, Command
from .mapping.vehicle_mapping import VehicleMapping
from .states import Change


def opened(mapping: VehicleMapping) -> dict[str, object]:
    limits = mapping.limits
    return {
        "mapping": mapping.name,
        "caution": mapping.caution,
        "period": PERIOD,
        "commandPeriod": mapping.slowest_period,
        "reportPeriod": mapping.period_of("speed"),
        "pose": "reported" if mapping.reports_pose else "integrated",
        "pedals": mapping.pedals and dict(zip(("fullThrottle", "fullBrake"), mapping.pedals)),
        "steering": {
            "fullSteer": mapping.full_steer,
            "wheelbase": mapping.wheelbase,
            "understeer": mapping.understeer,
        },
        "limits": {
            "speed": limits.speed,
            "distance": limits.distance if limits.distance < math.inf else None,
        },
        "stop": {"deceleration": mapping.rules.stop_deceleration},
    }


def feedback(gateway: Gateway, now: float, changes_told: int) -> dict[str, object]:
    values = gateway.observer.reports.values
    actual = {name: value for name, value in values.items() if name in Command._fields}
    sent = gateway.output and gateway.output.command
    return {
        **_status(gateway, now, changes_told),
        "time": now,
        "nextSend": gateway.due,
        "settled": gateway.is_settled(now),
        "pathRefusal": gateway.supervisor.path_refusal,
        "ego": _ego(gateway, now),
        "actual": _normalised(actual, gateway),
        "sent": _normalised(sent._asdict(), gateway) if sent else None,
    }


def statistics(gateway: Gateway, now: float) -> dict[str, object]:
    return {
        **_status(gateway, now, changes_told=0),
        "jitter": gateway.schedule.jitter.summary(),
        "feedbackToBus": gateway.feedback_to_bus.summary(),
        "commandToBus": gateway.command_to_bus.summary(),
    }


def _status(gateway: Gateway, now: float, changes_told: int) -> dict[str, object]:
    supervisor = gateway.supervisor
    return {
        "state": supervisor.state.value,
        "reason": supervisor.reason,
        "changes": [_change(change) for change in supervisor.changes[changes_told:]],
        "standing": gateway.observer.observe(now).standing,
        "commandToReport": gateway.command_to_report,
        "counters": {
            "sent": gateway.sent,
            "received": gateway.received,
            **gateway.observer.counters(),
            "busErrors": gateway.bus_errors,
            "pathsRefused": supervisor.paths_refused,
            "missedDeadlines": gateway.schedule.missed,
            "throttleLimited": supervisor.limited["throttle"],
            "brakeLimited": supervisor.limited["brake"],
            "steerLimited": supervisor.limited["steering"],
        },
    }


def _change(change: Change) -> dict[str, object]:
    return {
        "time": change.time,
        "from": change.before.value,
        "to": change.after.value,
        "cause": change.cause.value,
        "reason": change.reason,
    }


def _ego(gateway: Gateway, now: float) -> dict[str, float] | None:
    reports = gateway.observer.reports
    ego, stamp = reports.ego(), reports.stamp
    if ego is None or stamp is None:
        return None
    vx, vy = ego.velocity
    pose = {"x": ego.x, "y": ego.y, "heading": ego.heading}
    motion = {"speed": ego.speed, "vx": vx, "vy": vy, "yawRate": ego.yaw_rate}
    return {"stamp": stamp, "age": now - stamp, **pose, **motion}


def _normalised(actuators: dict[str, float], gateway: Gateway) -> dict[str, float]:
    values = dict(actuators)
    if "steering" in values:
        values["steer"] = values.pop("steering") / gateway.mapping.full_steer
    return values
