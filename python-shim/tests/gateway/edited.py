"""Mappings and DBCs of the tests, with a change or two."""

from pathlib import Path

import can
import cantools

from cilqr_shim.gateway.mapping.vehicle_mapping import load_mapping

KITS = Path(__file__).with_name("kits")


def edited(folder, name, *changes):
    """Each change is a text of either file, and what replaces it. An empty text is the mapping's end."""
    dbc_name = f"{name.replace('-speed', '')}.dbc"
    texts = {file: (KITS / file).read_text() for file in (f"{name}.yaml", dbc_name)}
    for old, new in changes:
        file = next(file for file, text in texts.items() if old in text)
        texts[file] = texts[file].replace(old, new, 1) if old else texts[file] + new
    for file, text in texts.items():
        (folder / file).write_text(text, encoding="utf-8")
    return load_mapping(folder / f"{name}.yaml")


def frame(mapping, name, **signals):
    """Packed by cantools, with any other signal at 0, and with no check of the ranges."""
    message = cantools.database.load_file(mapping.dbc, strict=False).get_message_by_name(name)
    signals = message.gather_signals({**{each.name: 0 for each in message.signals}, **signals})
    data = message.encode(signals, strict=False)
    return can.Message(arbitration_id=message.frame_id, is_extended_id=message.is_extended_frame, data=data)
