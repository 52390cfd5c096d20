"""What a command message carries besides the commands: multiplexers, constants and zeros."""

from __future__ import annotations

from typing import Dict, FrozenSet, Mapping

from cantools.database.can import Message

from ..e2e import Protection
from .catalogue import code
from .entry import Entry
from .signals import Place

Choice = Dict[Place, FrozenSet[int]]  # the raw values that are left for each multiplexer


def blank_pages(
    message: Message,
    uses: Mapping[Place, Entry],
    constants: Mapping[Place, float],
    protection: Protection,
    other_signals: Entry | None,
    section: Entry,
) -> tuple[bytes, ...]:
    """A frame for each page that is sent, with all but the commands and the protection in it."""
    pages = []
    for choice in _choices(uses, constants):
        data = bytes(message.length)
        for multiplexer, values in choice.items():
            if len(values) > 1:
                section.refuse(
                    f"{multiplexer} could be any of {sorted(values)}; set it under commands.constants"
                )
            data = multiplexer.field.write(data, min(values))
        # Multiplexers come first, since they decide which of the others are there.
        for place in sorted(
            (Place(message, each) for each in message.signals), key=lambda each: len(each.page)
        ):
            if not place.is_selected(data) or place in choice or place.field.bits <= _protected(protection):
                continue
            if place in constants:
                data = place.write(data, constants[place])
            elif place in uses:
                continue
            elif other_signals and place.signal.scale:
                data = place.write(data, code(place, other_signals, default=0))
            else:
                # No bit pattern is a safe guess for a signal that the gateway knows nothing of.
                section.refuse(
                    f"{place} is sent but has no value; give it one under commands.constants, "
                    f"or set messages.{message.name}.otherSignals to 0"
                )
        pages.append(data)
    for place, entry in uses.items():
        if not any(map(place.is_selected, pages)):
            entry.refuse(f"{place} is on a multiplexed page that no command is on; remove it")
    return tuple(pages)


def _protected(protection: Protection) -> frozenset[int]:
    return frozenset(bit for field in protection.fields.values() for bit in field.bits)


def _choices(uses: Mapping[Place, Entry], constants: Mapping[Place, float]) -> list[Choice]:
    """As few pages as hold all the commands. A constant adds none: another page may be another mode."""
    fixed: Choice = {
        place: frozenset([int(place.raw(value))])
        for place, value in constants.items()
        if place.signal.is_multiplexer
    }
    choices = [fixed]
    for place, entry in uses.items():
        if place in constants:
            continue
        if place.signal.is_multiplexer:
            entry.refuse(f"{place} is a multiplexer; leave it out, or set it under commands.constants")
        for index, choice in enumerate([*choices, fixed]):
            narrowed = {each: choice.get(each, values) & values for each, values in place.page}
            if all(narrowed.values()):
                choices[index : index + 1] = [{**choice, **narrowed}]
                break
        else:
            entry.refuse(f"{place} is not on the page that commands.constants selects; remove that constant")
    return choices
