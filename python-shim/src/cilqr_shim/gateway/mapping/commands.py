"""The mapping's `commands`: what the gateway sends."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Mapping, Sequence

from cantools.database.can import Message

from ..e2e import Protection
from ..limits import PERIOD, Limits, Rules
from .catalogue import NO_TORQUE, SCALING, Catalogue, code, long_form
from .entry import Entry
from .messages import SHORTEST_PERIOD, MessageSettings, cycle_time
from .pages import blank_pages
from .signals import Place, Quantity, Switch
from .steering import Steering
from .units import ACCELERATION, ANGLE, CURVATURE, PEDAL, SPEED

CLASSIC_BYTES = 8
LONGEST_PERIOD = 1  # s
LONGEST_SPACING = 0.05  # s
LEAD = 1.0  # s

ACTUATORS = {
    "throttle": PEDAL,
    "brake": PEDAL,
    "acceleration": ACCELERATION,
    "speed": SPEED,
    "steering": ANGLE,
    "curvature": CURVATURE,
}
LONGITUDINAL = (("throttle", "brake"), ("acceleration",), ("speed",))
LATERAL = (("steering",), ("curvature",))
FULL_PEDALS = ["fullThrottle", "fullBrake"]
SIGNAL_KEYS = [*SCALING, "inactive"]


@dataclass(frozen=True)
class CommandMessage:
    message: Message
    period: float  # s
    spacing: float  # s, the least between one of its frames and any other command's
    protection: Protection
    pages: tuple[bytes, ...]  # each is sent once a period; constants and multiplexers are filled in


@dataclass(frozen=True)
class Commands:
    actuators: dict[str, tuple[Quantity, ...]]  # by the names of ACTUATORS; each signal gets the whole value
    pedals: tuple[float, float] | None  # m/s² that full throttle and full brake stand for, if none are sent
    lead: float  # s; a commanded speed is the car's own after this long at the wanted acceleration
    enables: tuple[Switch, ...]
    clears: tuple[Switch, ...]
    gears: tuple[Switch, ...]  # active is drive
    constants: dict[Place, float]
    messages: tuple[CommandMessage, ...]


def read_commands(
    section: Entry,
    catalogue: Catalogue,
    settings: MessageSettings,
    steering: Steering,
    limits: Limits,
    rules: Rules,
) -> Commands:
    for key, _ in section.pairs():
        if "torque" in key.text().lower():
            key.refuse(NO_TORQUE)
    fields = section.fields(["enable"], [*ACTUATORS, "clear", "gear", "constants", "period", "spacing"])
    names = [*_one_of(LONGITUDINAL, fields, section), *_one_of(LATERAL, fields, section)]
    actuators, pedals, lead = {}, None, LEAD
    for name in names:
        if name in ("acceleration", "speed"):
            targets, pedals, lead = _without_pedals(fields[name], rules)
        else:
            targets = [long_form(item, *SIGNAL_KEYS) for item in fields[name].items()]
        ratio = steering.ratio if name == "steering" else 1.0
        actuators[name] = tuple(catalogue.quantity(target, ACTUATORS[name], ratio) for target in targets)
    if "curvature" in names and steering.wheelbase is None:
        fields["curvature"].refuse("a curvature follows from the wheelbase; add steering.wheelbase")

    def items(key: str) -> list[Entry]:
        return fields[key].items() if key in fields else []

    enables = tuple(
        _switch(item, catalogue, longest_delay=rules.enable_timeout / 2) for item in items("enable")
    )
    clears = tuple(_switch(item, catalogue) for item in items("clear"))
    gears = tuple(_gear(item, catalogue) for item in items("gear"))
    constants = {}
    for key, value in fields["constants"].pairs() if "constants" in fields else []:
        place = catalogue.place(key)
        constants[place] = value.number(*place.range)
    _check_reach(section, actuators, pedals, steering, limits)
    messages = _messages(section, fields, catalogue, settings, constants)
    return Commands(actuators, pedals, lead, enables, clears, gears, constants, messages)


def _one_of(kinds: Sequence[tuple[str, ...]], fields: Mapping[str, Entry], section: Entry) -> tuple[str, ...]:
    given = tuple(name for kind in kinds for name in kind if name in fields)
    if given not in kinds:
        choices = ", or ".join(" and ".join(kind) for kind in kinds)
        section.refuse(f"commands has {' and '.join(given) or f'no {kinds[0][0]}'}; give {choices}")
    return given


def _without_pedals(entry: Entry, rules: Rules) -> tuple[list[dict[str, Entry]], tuple[float, float], float]:
    fields = entry.fields(
        ["signal", *FULL_PEDALS], [*SIGNAL_KEYS, *(["lead"] if entry.name.lower() == "speed" else [])]
    )
    full_throttle, full_brake = (fields[key].number(0.1, 15) for key in FULL_PEDALS)
    if (stop := rules.stop_brake * full_brake) < rules.stop_deceleration - 1e-9:
        fields["fullBrake"].refuse(
            f"a stop would ask for {stop:g} m/s² and count on {rules.stop_deceleration:g}; "
            "raise stop.brake, or lower stop.deceleration"
        )
    targets = [{**fields, **long_form(item, *SIGNAL_KEYS)} for item in fields["signal"].items()]
    return targets, (full_throttle, full_brake), fields["lead"].number(0.05, 5) if "lead" in fields else LEAD


def _switch(entry: Entry, catalogue: Catalogue, longest_delay: float = 0) -> Switch:
    fields = long_form(entry, "active", "inactive", *(["delay"] if longest_delay else []))
    place = catalogue.place(fields["signal"])
    active = code(place, fields["active"]) if "active" in fields else code(place, entry, 1)
    inactive = code(place, fields["inactive"]) if "inactive" in fields else code(place, entry, 0)
    if active == inactive:
        entry.refuse(f"{place} would be {active:g} whether set or not; set active and inactive apart")
    delay = fields["delay"].number(0) if "delay" in fields else 0
    if delay > longest_delay:
        fields["delay"].refuse(
            f"the unit has too little time to answer; set timeouts.enable to {2 * delay:g}"
        )
    return Switch(place, active, inactive, delay)


def _gear(entry: Entry, catalogue: Catalogue) -> Switch:
    """No value is a safe default while the driver drives, so `inactive` is required."""
    fields = entry.fields(["signal", "drive", "inactive"])
    place = catalogue.place(fields["signal"])
    return Switch(place, code(place, fields["drive"]), code(place, fields["inactive"]))


def _check_reach(
    section: Entry,
    actuators: Mapping[str, tuple[Quantity, ...]],
    pedals: tuple[float, float] | None,
    steering: Steering,
    limits: Limits,
) -> None:
    """A signal too small for its limit usually means a wrong unit, sign or ratio."""
    angle = min(steering.full_steer, max(limits.steering))
    curvature = steering.curvature(angle, speed=0) if "curvature" in actuators else 0
    full_throttle, full_brake = pedals or (0, 0)
    ends = {
        "throttle": ("limits.throttle", 0, limits.throttle),
        "brake": ("limits.brake", 0, limits.brake),
        "acceleration": (
            "fullThrottle and fullBrake",
            -limits.brake * full_brake,
            limits.throttle * full_throttle,
        ),
        "speed": ("its offset", 0, 1),  # A speed that is cut short only slows the car.
        "steering": ("limits.steering", -angle, angle),
        "curvature": ("limits.steering", -curvature, curvature),
    }
    for name, quantities in actuators.items():
        limit, *values = ends[name]
        for quantity in quantities:
            low, high = quantity.place.range
            slack = abs(quantity.place.signal.scale)
            for value in map(quantity.to_bus, values):
                if not low - slack <= value <= high + slack:
                    section.refuse(
                        f"{name} can reach {value:g}, but {quantity.place} holds {low:g} to {high:g}; "
                        f"check its unit and sign, or lower {limit}"
                    )


def _messages(
    section: Entry,
    common: Mapping[str, Entry],
    catalogue: Catalogue,
    settings: MessageSettings,
    constants: Mapping[Place, float],
) -> tuple[CommandMessage, ...]:
    uses: dict[Message, dict[Place, Entry]] = {}
    for place, entry in catalogue.uses:
        if uses.setdefault(place.message, {}).setdefault(place, entry) is not entry:
            entry.refuse(f"{place} is commanded twice; give each command a signal of its own")
        if place.message.length > CLASSIC_BYTES and not place.message.is_fd:
            entry.refuse(f"{place.message.name} is too long for classic CAN; set its VFrameFormat to CAN FD")
    messages = []
    for message in sorted(uses, key=lambda message: message.frame_id):
        own, protection = settings.take(message, ["period", "spacing", "otherSignals"])
        fields = {**common, **own}
        period = cycle_time(message) or PERIOD
        if "period" in fields:
            period = fields["period"].number(SHORTEST_PERIOD, LONGEST_PERIOD)
        elif not SHORTEST_PERIOD <= period <= LONGEST_PERIOD:
            section.refuse(
                f"the DBC sends {message.name} every {period:g} s; set messages.{message.name}.period"
            )
        spacing = fields["spacing"].number(0, LONGEST_SPACING) if "spacing" in fields else 0.0
        if "otherSignals" in own:
            own["otherSignals"].choice(["0"])
        fixed = {place: value for place, value in constants.items() if place.message is message}
        pages = blank_pages(message, uses[message], fixed, protection, own.get("otherSignals"), section)
        messages.append(CommandMessage(message, period, spacing, protection, pages))
    needed = sum(each.spacing * len(each.pages) for each in messages)
    if needed > min(each.period for each in messages) / 2:
        section.refuse(f"the spacings add up to {needed:g} s, over half the shortest period; lower them")
    return tuple(messages)
