"""The gateway's state in the protocol's words."""

from __future__ import annotations

from .gateway import Gateway
from .limits import Command
from .supervisor import Change


def feedback(gateway: Gateway, now: float, changes_told: int) -> dict[str, object]:
    actual = {name: value for name, value in gateway.reports.values.items() if name in Command._fields}
    sent = gateway.last_sent
    return {
        **_status(gateway, now, changes_told),
        "time": now,
        "nextSend": gateway.schedule.due,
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
        "standing": gateway.reports.observe(now).standing,
        "commandToReport": gateway.command_to_report,
        "counters": {
            "sent": gateway.sent,
            "received": gateway.received,
            **gateway.reports.counters(),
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
    ego, stamp = gateway.reports.ego(), gateway.reports.stamp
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
