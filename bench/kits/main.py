"""Checks frames and timing against the makers' public DBCs, and counts how much of opendbc can be read.

    python bench/kits/main.py FOLDER

FOLDER has checkouts of astuff/pacmod_dbc, NewEagleRaptor/raptor-dbw-ros2,
pixmoving-moveit/vehicle_ros_driver_generator and commaai/opendbc, each under its own name.
"""

import argparse
import contextlib
import logging
import sys
import tempfile
from pathlib import Path

import cantools

PACKAGE = Path(__file__).parents[2] / "python-shim"
sys.path[1:1] = [str(PACKAGE / "src"), str(PACKAGE / "tests/gateway")]

from kit_check import check_commands, check_reports  # noqa: E402
from makers import KITS  # noqa: E402

from cilqr_shim.gateway.mapping.dbc import Dbc, DbcError  # noqa: E402
from cilqr_shim.link.messages import InputError  # noqa: E402

CHECKOUTS = ["pacmod_dbc", "raptor-dbw-ros2", "vehicle_ros_driver_generator", "opendbc"]


def check_kits(checkouts, scratch):
    print("| Kit | Messages sent | Frames checked | Least gap, ms | Overrides heard |")
    print("| --- " * 5 + "|")
    for make in KITS:
        kit = make(checkouts, scratch)
        sends = check_commands(kit)
        check_reports(kit)
        messages = len({frame.arbitration_id for _, _, frame in sends})
        gap = min(after[0] - before[0] for before, after in zip(sends, sends[1:]))
        print(f"| {make.__name__} | {messages} | {len(sends)} | {1000 * gap:.1f} | {len(kit.overrides)} |")


def layout(message):
    signals = [
        (
            each.name,
            each.start,
            each.length,
            each.byte_order,
            each.is_signed,
            each.is_float,
            each.scale,
            each.offset,
        )
        for each in message.signals
    ]
    return message.frame_id, message.length, message.cycle_time, message.is_fd, signals, message.signal_tree


def count_opendbc(folder):
    """Where cantools reads a file whole, each message must come out the same when it is read alone."""
    paths = sorted(folder.rglob("*.dbc"))
    whole = opened = messages = usable = 0
    for path in paths:
        try:
            expected = {each.name: layout(each) for each in cantools.database.load_file(path).messages}
        except cantools.database.UnsupportedDatabaseFormatError:
            expected = {}
        whole += bool(expected)
        try:
            dbc = Dbc(path)
        except InputError as error:
            print(error)
            continue
        opened += 1
        found = {}
        for name in dbc.names:
            with contextlib.suppress(DbcError):
                found[name] = layout(dbc.message(name))
        assert all(found.get(name) == each for name, each in expected.items()), path
        messages += len(dbc.names)
        usable += len(found)
    print(f"Of opendbc's {len(paths)} files, cantools reads {whole} whole, and the gateway opens {opened}.")
    print(f"{usable} of their {messages} messages can be used.")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    checkouts = parser.parse_args().folder
    if absent := [name for name in CHECKOUTS if not (checkouts / name).is_dir()]:
        parser.error(f"{checkouts} has no checkout of {', '.join(absent)}")
    logging.getLogger("cantools").setLevel(logging.ERROR)
    with tempfile.TemporaryDirectory() as scratch:
        check_kits(checkouts, Path(scratch))
    count_opendbc(checkouts / "opendbc")


if __name__ == "__main__":
    main()
