"""Prints the frames of a CAN log as JSON, as python-can and cantools read them."""

import json
import sys

import can
import cantools
from cantools.autosar import check_profile5_crc

dbc, log = sys.argv[1:]
database = cantools.database.load_file(dbc)
with can.LogReader(log) as reader:
    frames = [
        {
            "time": frame.timestamp,
            "message": database.get_message_by_frame_id(frame.arbitration_id).name,
            "hasProfile5Crc": check_profile5_crc(bytes(frame.data), frame.arbitration_id),
            **database.decode_message(frame.arbitration_id, frame.data, decode_choices=False),
        }
        for frame in reader
    ]
print(json.dumps(frames))
