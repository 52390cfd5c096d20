"""The mapping's `reports`: what the gateway listens to."""

from __future__ import annotations

from dataclasses import dataclass

from cantools.database.can import Message

from ..e2e import Protection
from ..limits import Rules
from .catalogue import SCALING, Catalogue, code, long_form
from .commands import Commands
from .entry import Entry
from .messages import SHORTEST_PERIOD, MessageSettings, cycle_time
from .signals import Flag, Measurement, Place, Quantity
from .steering import Steering
from .tuning import LONGEST_SILENCE
from .units import ANGLE, LENGTH, PEDAL, SPEED, TURN_RATE, Dimension

CYCLES_PER_TIMEOUT = 3  # so that one lost frame is never a time-out
SHORTEST_TIMEOUT = 0.02  # s
LONGEST_STATUS_SILENCE = 5  # s, for a message with no quantity and no override in it

POSE = {"x": LENGTH, "y": LENGTH, "heading": ANGLE}
QUANTITIES = {
    "speed": SPEED,
    "yawRate": TURN_RATE,
    **POSE,
    "slipAngle": ANGLE,
    "throttle": PEDAL,
    "brake": PEDAL,
    "steering": ANGLE,
}
TWO_SIDED = ["yawRate", "slipAngle", "steering"]
FLAGS = ["enabled", "override", "fault", "gear"]
TERM_KEYS = [*SCALING, "reserved", "range"]


@dataclass(frozen=True)
class ReportMessage:
    message: Message
    period: float | None  # s until all of its signals that are used have come again, if that is known
    timeout: float  # s
    protection: Protection


@dataclass(frozen=True)
class Reported:
    quantities: dict[str, Measurement]
    flags: dict[str, tuple[Flag, ...]]  # by the names of FLAGS, empty if unmapped; gear is set in drive
    messages: tuple[ReportMessage, ...]

    @property
    def signals(self) -> dict[Quantity | Flag, list[str]]:
        """Each that is used, with what it is used for."""
        roles: dict[Quantity | Flag, list[str]] = {}
        for name, measurement in self.quantities.items():
            for term in measurement.terms:
                roles.setdefault(term, []).append(name)
            for flag in measurement.valid:
                roles.setdefault(flag, []).append(f"{name} valid")
        for name, flags in self.flags.items():
            for flag in flags:
                roles.setdefault(flag, []).append(name)
        return roles

    def message_of(self, quantity: str) -> ReportMessage:
        return next(each for each in self.messages if each.message is self.quantities[quantity].message)


def read_reports(
    section: Entry,
    catalogue: Catalogue,
    settings: MessageSettings,
    steering: Steering,
    commands: Commands | None,
    rules: Rules,
) -> Reported:
    # To drive, the gateway has to know where the wheel stands and when the driver takes it.
    required = ["speed", "steering", "override"] if commands else ["speed"]
    fields = section.fields(required, [name for name in [*QUANTITIES, *FLAGS] if name not in required])
    if 0 < len(POSE.keys() & fields.keys()) < len(POSE):
        section.refuse("a pose needs x, y and heading; give all three, or none to have it integrated")
    if "yawRate" not in fields and not ("steering" in fields and steering.wheelbase):
        section.refuse(
            "reports has no yawRate; add it, or steering and steering.wheelbase to have it derived"
        )

    first_use = len(catalogue.uses)
    quantities = {}
    flags: dict[str, tuple[Flag, ...]] = dict.fromkeys(FLAGS, ())
    for name, entry in fields.items():
        if name in QUANTITIES:
            ratio = steering.ratio if name == "steering" else 1.0
            quantities[name] = _measurement(entry, catalogue, QUANTITIES[name], ratio)
            if name in TWO_SIDED:
                _check_both_ways(entry, quantities[name])
        else:
            flags[name] = tuple(
                _gear(item, catalogue) if name == "gear" else catalogue.flag(item) for item in entry.items()
            )

    uses: dict[Message, list[tuple[Place, Entry]]] = {}
    for place, entry in catalogue.uses[first_use:]:
        if commands and any(place.message is sent.message for sent in commands.messages):
            entry.refuse(f"the gateway itself sends {place.message.name}; name a message that the car sends")
        uses.setdefault(place.message, []).append((place, entry))
    urgent = {each.message for each in quantities.values()} | {
        flag.place.message for flag in flags["override"]
    }
    messages = tuple(
        _message(
            message, used, settings, rules, LONGEST_SILENCE if message in urgent else LONGEST_STATUS_SILENCE
        )
        for message, used in uses.items()
    )
    return Reported(quantities, flags, messages)


def _measurement(entry: Entry, catalogue: Catalogue, dimension: Dimension, ratio: float) -> Measurement:
    if entry.is_scalar or "sum" not in (key.text().casefold() for key, _ in entry.pairs()):
        fields = long_form(entry, *TERM_KEYS, "valid")
        parts = [fields]
    else:
        fields = entry.fields(["sum"], ["valid"])
        parts = [long_form(item, *TERM_KEYS) for item in fields["sum"].items()]
    terms = tuple(catalogue.quantity(part, dimension, ratio) for part in parts)
    if len({(term.place.message, term.place.page) for term in terms}) > 1:
        entry.refuse("the terms of a sum must come in one frame; name signals of one message and page")
    if len({term.place for term in terms}) < len(terms):
        entry.refuse("a signal is in this sum twice; remove one")
    return Measurement(
        terms, tuple(map(catalogue.flag, fields["valid"].items())) if "valid" in fields else ()
    )


def _check_both_ways(entry: Entry, measurement: Measurement) -> None:
    """Some DBCs declare the range of the raw value. The first turn the other way would then stop the car."""
    ends = [sorted(map(term.from_bus, term.place.range)) for term in measurement.terms]
    low, high = map(sum, zip(*ends))
    if not low < 0 < high:
        place = measurement.terms[0].place
        entry.refuse(
            f"{place} holds {place.range[0]:g} to {place.range[1]:g}, so it cannot turn both ways; "
            "add its `offset:`, or its true `range:`"
        )


def _gear(entry: Entry, catalogue: Catalogue) -> Flag:
    fields = entry.fields(["signal", "drive"])
    place = catalogue.place(fields["signal"])
    return Flag(place, tuple(code(place, item) for item in fields["drive"].items()))


def _message(
    message: Message, uses: list[tuple[Place, Entry]], settings: MessageSettings, rules: Rules, longest: float
) -> ReportMessage:
    fields, protection = settings.take(message, ["period", "timeout"])
    period = cycle_time(message)
    if "period" in fields:
        period = fields["period"].number(SHORTEST_PERIOD, longest)
    elif period and any(place.page for place, _ in uses):
        period *= len({value for signal in message.signals for value in signal.multiplexer_ids or ()})
    own = fields.get("timeout")
    timeout = own.number(SHORTEST_TIMEOUT, longest) if own else rules.feedback_timeout
    if period and (needed := round(CYCLES_PER_TIMEOUT * period, 6)) > timeout:
        cure = (
            f"set messages.{message.name}.timeout to {needed:g}" if needed <= longest else "use a faster one"
        )
        (own or uses[0][1]).refuse(f"{message.name} comes every {period * 1000:g} ms; {cure}")
    return ReportMessage(message, period, timeout, protection)
