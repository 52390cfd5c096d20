"""The supervisor's states, the causes of their changes, and what it is told of the car."""

from __future__ import annotations

from enum import Enum
from typing import NamedTuple

from .limits import Command
from .pose import Ego


class State(Enum):
    STANDBY = "standby"
    ENGAGED = "engaged"
    OVERRIDDEN = "overridden"
    SAFE_STOP = "safe-stop"
    FAULT = "fault"


class Cause(Enum):
    REQUEST = "request"
    STOP = "stop"
    LINK_CLOSED = "link-closed"
    COMMAND_TIMEOUT = "command-timeout"
    STALE_FEEDBACK = "stale-feedback"
    CORRUPT_FEEDBACK = "corrupt-feedback"
    IMPLAUSIBLE_FEEDBACK = "implausible-feedback"
    WRONG_GEAR = "wrong-gear"
    SPEED_CAP = "speed-cap"
    DISTANCE_CAP = "distance-cap"
    STOP_PATH = "stop-path"
    OVERRIDE = "override"
    UNIT_FAULT = "unit-fault"
    UNIT_DISABLED = "unit-disabled"
    STOP_TIMEOUT = "stop-timeout"
    BUS_ERROR = "bus-error"
    INTERNAL_ERROR = "internal-error"


class Problem(NamedTuple):
    cause: Cause
    reason: str


class Change(NamedTuple):
    time: float
    before: State
    after: State
    cause: Cause
    reason: str


class Observation(NamedTuple):
    problem: Problem | None  # with the frames: stale, corrupt or marked invalid
    doubt: Problem | None  # of what they say
    ego: Ego  # by dead reckoning, as far as a sensor is not believed
    speed_is_believed: bool
    moving: bool  # as a fresh speed says, believed or not
    standing: bool  # as a believed speed has said for some time
    actual: Command
    enabled: bool | None  # None if the unit does not say
    override: bool
    fault: bool
    in_drive: bool | None
