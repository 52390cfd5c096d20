"""The counter and checksum of each message: an AUTOSAR profile, or the maker's own."""

from __future__ import annotations

import re
from typing import Iterator, Mapping

from cantools.database.can import Message

from ..bit_field import BitField
from ..e2e import CRC_WIDTHS, Algorithm, Checksum, Counter, Protection
from .autosar import PROFILES
from .catalogue import Catalogue, long_form, place_in
from .entry import Entry
from .signals import Place

PROFILE_KEYS = ["profile", "dataId"]
CRC_KEYS = ["polynomial", "reflectIn", "reflectOut"]
METHOD_KEYS = ["kind", "start", "finalXor", "over", *CRC_KEYS]


class ProtectionReader:
    def __init__(self, section: Entry | None, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        common = self._common = section.fields([], [*PROFILE_KEYS, "messages", "checksum"]) if section else {}
        if section and not common.keys() & {"profile", "checksum"}:
            section.refuse("protection has no profile; add it")
        self._method = common["checksum"].fields(optional=METHOD_KEYS) if "checksum" in common else {}
        self._exceptions = {
            catalogue.name(key, key.text()): value.fields(optional=PROFILE_KEYS)
            for key, value in (common["messages"].pairs() if "messages" in common else [])
        }
        self._method_is_used = False

    def read(self, message: Message, settings: Mapping[str, Entry]) -> Protection:
        """`settings` are the message's own, whose counter or checksum replaces the common profile."""
        own = settings.get("counter") or settings.get("checksum")
        if own is None:
            protection = _profile({**self._common, **self._exceptions.get(message.name, {})}, message)
        elif message.name in self._exceptions:
            own.refuse(f"{message.name} is under protection.messages too; remove one of the two")
        else:
            counter = _counter(settings["counter"], message) if "counter" in settings else None
            checksum = (
                self._checksum(settings["checksum"], message, counter) if "checksum" in settings else None
            )
            protection = Protection(counter, checksum)
            if len(set(protection.fields.values())) < len(protection.fields):
                own.refuse("the counter, its complement and the checksum share a signal; give each its own")
        for place, use in self._catalogue.uses:
            role = protection.role_at(place.field) if place.message is message else None
            if role and own:
                use.refuse(f"{place} is the message's {role}; name another signal")
            if role:
                use.refuse(
                    f"{place} lies where the profile puts its CRC and counter; check protection.profile"
                )
        return protection

    def check_used(self) -> None:
        if self._method and not self._method_is_used:
            self._common["checksum"].refuse("no message has this checksum; name its signal under messages")

    def _checksum(self, entry: Entry, message: Message, counter: Counter | None) -> Checksum:
        fields = long_form(entry, *METHOD_KEYS)
        if "kind" not in fields:
            fields = {**self._method, **fields}
            self._method_is_used = True
        field = _place(fields["signal"], message).field
        if "over" in fields:
            over = [part for item in fields["over"].items() for part in _parts(item, message, field, counter)]
        else:
            over = _other_bytes(message, field)
        return Checksum(field, _algorithm(entry, fields, field), tuple(over))


def _profile(fields: Mapping[str, Entry], message: Message) -> Protection:
    number = fields["profile"].choice([*PROFILES, "none"]) if "profile" in fields else "none"
    if number == "none":
        return Protection()
    profile = PROFILES[number]
    given = fields.get("dataId")
    ids = [item.integer(0, profile.max_id) for item in given.items()] if given else [message.frame_id]
    if len(ids) != profile.id_count or max(ids) > profile.max_id:
        (given or fields["profile"]).refuse(
            f"profile {number} needs a dataId for {message.name}; "
            f"give {profile.id_count} from 0 to {profile.max_id} under protection.messages"
        )
    return profile.build(ids, message.length)


def _place(entry: Entry, message: Message) -> Place:
    place = place_in(message, entry)
    if place.page or place.signal.is_multiplexer:
        entry.refuse(f"{place} is multiplexed; name a signal that every frame has")
    return place


def _counter(entry: Entry, message: Message) -> Counter:
    fields = long_form(entry, "first", "last", "complement")
    place = _place(fields["signal"], message)
    field, declared = place.field, place.signal.maximum
    # Some counters do stop short, and some DBCs just declare 0 to 1 for every signal.
    if "last" not in fields and declared is not None and declared < place.scaled(place.raw_range[1]):
        entry.refuse(f"the DBC ends {place} at {declared:g}, and its bits at {field.mask}; add `last:`")
    first = fields["first"].integer(0, field.mask - 1) if "first" in fields else 0
    last = fields["last"].integer(first + 1, field.mask) if "last" in fields else field.mask
    complement = _place(fields["complement"], message).field if "complement" in fields else None
    if complement and complement.length != field.length:
        fields["complement"].refuse(
            f"a complement has the {field.length} bits of {place}; name one that does"
        )
    return Counter(field, first, last, complement)


def _algorithm(entry: Entry, fields: Mapping[str, Entry], field: BitField) -> Algorithm:
    if "kind" not in fields:
        entry.refuse("the checksum has no kind; add it here or under protection.checksum")
    kind = fields["kind"].choice(["sum", "xor", *CRC_WIDTHS])
    start, final_xor = (
        fields[key].integer(0, field.mask) if key in fields else 0 for key in ("start", "finalXor")
    )
    if kind not in CRC_WIDTHS:
        for key in fields.keys() & CRC_KEYS:
            fields[key].refuse(f"a checksum by {kind} has no {key}; remove it")
        return Algorithm(kind, start, final_xor)
    if field.length != CRC_WIDTHS[kind]:
        entry.refuse(f"a {kind} does not fit a signal of {field.length} bits; check the kind and the signal")
    if "polynomial" not in fields:
        fields["kind"].refuse(f"a {kind} needs its polynomial; add it, such as 0x1D or 0x1021")
    # Makers write it with its highest term, or without.
    polynomial = fields["polynomial"].integer(1, 2 * field.mask + 1) & field.mask
    if polynomial % 2 == 0:
        fields["polynomial"].refuse("a polynomial is odd, so this one may be reversed; give its normal form")
    reflect_in, reflect_out = (key in fields and fields[key].boolean() for key in ("reflectIn", "reflectOut"))
    return Algorithm(kind, start, final_xor, polynomial, reflect_in, reflect_out)


def _other_bytes(message: Message, field: BitField) -> list[int | tuple[int, ...]]:
    return [index for index in range(message.length) if not BitField(8 * index, 8).bits <= field.bits]


def _parts(
    entry: Entry, message: Message, field: BitField, counter: Counter | None
) -> Iterator[int | tuple[int, ...]]:
    """One item of `over`, in the form of `Checksum.over`."""
    if not entry.is_scalar:
        for key, value in entry.fields(optional=["constant", "byCounter"]).items():
            values = tuple(item.integer(0, 0xFF) for item in value.items())
            if key == "byCounter" and not (counter and counter.cycle == len(values)):
                value.refuse("byCounter needs a counter, and a byte for each of its values; give both")
            yield from [values] if key == "byCounter" else zip(values)
        return
    word = entry.text().lower()
    if word == "data":
        yield from _other_bytes(message, field)
    elif word == "length":
        yield (message.length,)
    elif match := re.fullmatch(r"id([0-3])", word):
        yield (message.frame_id >> 8 * int(match[1]) & 0xFF,)
    elif match := re.fullmatch(r"data([0-9]{1,2})(?:-([0-9]{1,2}))?", word):
        first, last = int(match[1]), int(match[2] or match[1])
        if not first <= last < message.length:
            entry.refuse(f"{message.name} has no {word}; choose from data0-{message.length - 1}")
        yield from range(first, last + 1)
    else:
        entry.refuse(
            f'"{entry.text()}" names no bytes; '
            "use data, data3, data0-6, id0 to id3, length or { constant: 0x12 }"
        )
