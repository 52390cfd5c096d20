"""The mapping's choice of E2E profile for each message."""

from __future__ import annotations

from cantools.database.can import Message

from ..e2e import PROFILES, Profile
from .entry import Entry
from .signals import Catalogue

KEYS = ["profile", "dataId"]


def read_protection(entry: Entry, catalogue: Catalogue) -> dict[str, Profile | None]:
    """By name, for each message that the catalogue has been asked for."""
    common = entry.fields(["profile"], ["dataId", "messages"])
    exceptions = {
        catalogue.message(key, key.text()).name: value.fields(optional=KEYS)
        for key, value in (common["messages"].pairs() if "messages" in common else [])
    }
    profiles = {}
    for place, use in catalogue.uses:
        name = place.message.name
        profile = profiles[name] = _profile({**common, **exceptions.get(name, {})}, place.message)
        if profile and min(place.bits) < profile.header_bits:
            use.refuse(f"{place} lies where the profile puts its CRC and counter; check protection.profile")
    return profiles


def _profile(fields: dict[str, Entry], message: Message) -> Profile | None:
    number = fields["profile"].choice([*PROFILES, "none"])
    if number == "none":
        return None
    kind = PROFILES[number]
    given = fields.get("dataId")
    ids = [item.integer(0, kind.MAX_ID) for item in given.items()] if given else [message.frame_id]
    if len(ids) != kind.ID_COUNT or max(ids) > kind.MAX_ID:
        (given or fields["profile"]).refuse(
            f"profile {number} needs a dataId for {message.name}; "
            f"give {kind.ID_COUNT} from 0 to {kind.MAX_ID} under protection.messages"
        )
    return kind(tuple(ids))
