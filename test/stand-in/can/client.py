"""Drives the rig through a turn with python-can and cantools, and prints the last feedback as JSON."""

import json
import sys

import can
import cantools
from cantools.autosar import apply_profile5_crc, check_profile5_crc

dbc, host, port, channel = sys.argv[1:]
database = cantools.database.load_file(dbc)
COMMANDS = {
    "PedalCommand": {"Throttle": 0.25, "Brake": 0},
    "SteeringCommand": {"SteeringWheelAngle": -0.6},
}

feedback = {}
cycles = engaged_cycles = bad_crcs = 0
with can.Bus(interface="socketcand", channel=channel, host=host, port=int(port), tcp_tune=True) as bus:
    while engaged_cycles < 50:
        frame = bus.recv(30)
        signals = database.decode_message(frame.arbitration_id, frame.data)
        bad_crcs += not check_profile5_crc(bytes(frame.data), frame.arbitration_id)
        feedback.update(signals)
        if "Heading" not in signals:
            continue
        # The edge is repeated, in case a busy machine puts a time-out in the middle of it.
        enable = int(feedback["Enabled"] or cycles % 200 > 2)
        for name, values in COMMANDS.items():
            message = database.get_message_by_name(name)
            data = message.encode({"Crc": 0, "Counter": cycles % 256, "Enable": enable, **values})
            data = apply_profile5_crc(data, message.frame_id)
            bus.send(can.Message(arbitration_id=message.frame_id, is_extended_id=False, data=data))
        cycles += 1
        engaged_cycles += feedback["Enabled"] or feedback["Fault"]
print(json.dumps({"feedback": feedback, "badCrcs": bad_crcs}))
