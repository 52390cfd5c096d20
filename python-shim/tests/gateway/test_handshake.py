import contextlib

from edited import edited, frame

from cilqr_shim.gateway.gateway import Expected, Gateway
from cilqr_shim.gateway.limits import PERIOD, Command
from cilqr_shim.gateway.single_track import SingleTrack
from cilqr_shim.link.messages import RequestError


def clearing(tmp_path, is_taken):
    """A client asks to engage for 2 s. Returns what was sent, with repeats left out, and the last state."""
    mapping = edited(tmp_path, "like-pacmod3")
    gateway = Gateway(mapping, shadow=False)
    others = [frame(mapping, name) for name in ("GasState", "WheelState")]
    others += [frame(mapping, name, Good=1) for name in ("Travel", "Turning")]
    others.append(frame(mapping, "LeverState", Value=2))
    brake = [frame(mapping, "BrakeState", Taken=taken) for taken in (0, 1)]
    sent = []
    for period in range(200):
        now = period * PERIOD
        for report in [*others, brake[is_taken(now, sent)]]:
            gateway.receive(report, now)
        gateway.tick(now)
        output = "clear" if gateway.output.clear else "enable" if gateway.output.enabled else "idle"
        sent += [] if sent[-1:] == [output] else [output]
        with contextlib.suppress(RequestError):
            gateway.engage(Expected(0), Command(0, 0, 0), SingleTrack(), now)
    return sent, gateway.supervisor.state.value


def test_a_latched_override_is_cleared_once_and_only_before_engaging(tmp_path):
    assert clearing(tmp_path, lambda now, sent: "clear" not in sent or now > 0.6) == (
        ["idle", "clear", "idle", "enable", "idle"],
        "overridden",
    )
    assert clearing(tmp_path, lambda now, _: now > 0.2) == (["idle", "enable", "idle"], "overridden")
    assert clearing(tmp_path, lambda *_: True) == (["idle", "clear", "idle"], "standby")
