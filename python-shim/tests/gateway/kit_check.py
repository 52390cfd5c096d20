"""Holds a mapping against its kit. cantools reads the frames, and plain loops the checksums."""

import math
from dataclasses import dataclass, field
from functools import reduce
from operator import xor
from pathlib import Path
from typing import Callable, NamedTuple

import can
import cantools

from cilqr_shim.gateway.decoder import Decoder
from cilqr_shim.gateway.limits import Command, Output
from cilqr_shim.gateway.mapping.vehicle_mapping import load_mapping
from cilqr_shim.gateway.transmitter import Transmitter

SPEED, YAW_RATE, STEERING = 4.5, -0.1, -0.06  # what the reports of each kit are to say, in SI
PHASE = 0.6  # s that each output lasts
HANDSHAKE = 0.05  # s after taking control by which each enable is set
OUTPUTS = [
    Output(Command(0, 0, 0), enabled=False, clear=True, speed=SPEED),
    Output(Command(0, 0, 0.01), enabled=False, clear=False, speed=SPEED),
    Output(Command(0.25, 0, 0.1), enabled=True, clear=False, speed=SPEED),
    Output(Command(0, 0.4, -0.2), enabled=True, clear=False, speed=SPEED),
    Output(Command(0, 0.4, -0.2), enabled=False, clear=False, speed=0),
]


def j1850(data):
    crc = 0xFF
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = (crc << 1 ^ (0x1D if crc & 0x80 else 0)) & 0xFF
    return crc ^ 0xFF


# Each takes the ID and the frame without its checksum.
CHECKSUMS = {
    "pacmod3": None,
    "raptor": lambda _, data: j1850(data),
    "dataspeed2": lambda frame_id, data: j1850(frame_id.to_bytes(2, "big") + data),
    "pix": lambda _, data: reduce(xor, data),
    "toyota": lambda frame_id, data: (len(data) + 1 + frame_id // 256 + frame_id % 256 + sum(data)) % 256,
}


class Frame(NamedTuple):
    signals: dict  # Any other is 0.
    period: float = 0
    counter: str = ""
    checksum: str = ""
    complement: str = ""


@dataclass
class Kit:
    mapping: Path
    dbc: Path
    checksum: Callable
    commands: (
        Callable  # from enabled, clear, throttle, brake, angle and speed, to a Frame by each message's name
    )
    reports: list  # of a name and its Frame, for a car that is engaged and in drive
    overrides: list  # of a message, a signal and a value, each of which is the driver
    spacing: float = 0
    database: object = field(init=False)

    def __post_init__(self):
        self.database = cantools.database.load_file(self.dbc, strict=False)


def transmit(mapping, outputs, seconds=PHASE):
    """The time, the output and the frame of each send."""
    transmitter = Transmitter(mapping)
    for index, output in enumerate(outputs):
        while (now := transmitter.due) < (index + 1) * seconds - 1e-6:
            yield from ((now, output, frame) for frame in transmitter.take(output, now))


def check_commands(kit):
    """Returns the sends."""
    sends = list(transmit(load_mapping(kit.mapping, kit.dbc), OUTPUTS))
    times = {}
    for now, output, frame in sends:
        message = kit.database.get_message_by_frame_id(frame.arbitration_id)
        expected = kit.commands(output.enabled, output.clear, *output.command, output.speed)
        wanted, earlier = expected[message.name], times.setdefault(message.name, [])
        assert (frame.is_extended_id, len(frame.data)) == (message.is_extended_frame, message.length)
        assert not earlier or math.isclose(now - earlier[-1], wanted.period), f"{message.name} at {now}"
        signals = {**wanted.signals, **_protection(kit, message, wanted, len(earlier), bytes(frame.data))}
        earlier.append(now)
        if 0 <= now - 2 * PHASE + 1e-6 < HANDSHAKE:
            continue
        decoded = message.decode(frame.data, decode_choices=False)
        assert signals.keys() <= decoded.keys()
        for name, value in decoded.items():
            step = abs(message.get_signal_by_name(name).scale)
            assert abs(value - signals.get(name, 0)) <= 0.501 * step, (
                f"{message.name}.{name} is {value} at {now}"
            )
    assert times.keys() == expected.keys()
    assert all(after[0] - before[0] >= kit.spacing for before, after in zip(sends, sends[1:]))
    return sends


def check_reports(kit):
    mapping = load_mapping(kit.mapping, kit.dbc)
    decoder, counts = Decoder(mapping), {}

    def hear(change=("", "", 0)):
        values = {}
        for name, frame in kit.reports:
            signals = {**frame.signals, **({change[1]: change[2]} if name == change[0] else {})}
            counts[name] = counts.get(name, -1) + 1
            values.update(
                decoder.receive(report(kit, name, frame._replace(signals=signals), counts[name]), 0)
            )
        return values

    for _ in range(20):
        values = hear()
    assert (decoder.problem(0), decoder.counters()) == (None, {"corrupt": 0, "repeated": 0, "lost": 0})
    assert (decoder.enabled, decoder.in_drive, decoder.override, decoder.fault) == (True, True, False, False)
    assert list(values.keys() - mapping.quantities) == list(mapping.quantities - values.keys()) == []
    for name, wanted in {"speed": SPEED, "yawRate": YAW_RATE, "steering": STEERING}.items():
        assert math.isclose(values.get(name, wanted), wanted, rel_tol=0.02), f"{name} is {values[name]}"
    for change in kit.overrides:
        hear(change)
        assert decoder.override, change
        hear()
        assert not decoder.override


def report(kit, name, frame, count=0):
    message = kit.database.get_message_by_name(name)
    data = bytes(message.length)
    for _ in range(2):  # The second time, the checksum is of the rest.
        signals = {each.name: 0 for each in message.signals}
        signals.update({**frame.signals, **_protection(kit, message, frame, count, data)})
        data = message.encode(message.gather_signals(signals), strict=False)
    return can.Message(arbitration_id=message.frame_id, is_extended_id=message.is_extended_frame, data=data)


def _protection(kit, message, frame, count, data):
    signals = {}
    if frame.counter:
        cycle = 2 ** message.get_signal_by_name(frame.counter).length
        signals[frame.counter] = count % cycle
        if frame.complement:
            signals[frame.complement] = cycle - 1 - count % cycle
    if frame.checksum:
        index = message.get_signal_by_name(frame.checksum).start // 8
        signals[frame.checksum] = kit.checksum(message.frame_id, data[:index] + data[index + 1 :])
    return signals
