"""Invented kits with the features of real ones. bench/kits does the same with the makers' own DBCs."""

from math import degrees, tan
from pathlib import Path

import pytest
from kit_check import CHECKSUMS, SPEED, STEERING, YAW_RATE, Frame, Kit, check_commands, check_reports

FOLDER = Path(__file__).with_name("kits")
WHEEL = 15 * STEERING


def kit(maker, commands, reports, overrides, variant="", spacing=0):
    files = FOLDER / f"like-{maker}{variant}.yaml", FOLDER / f"like-{maker}.dbc"
    return Kit(*files, CHECKSUMS[maker], commands, reports, overrides, spacing)


def pacmod3():
    def commands(on, clear, throttle, brake, angle, _):
        def order(**signals):
            return Frame({"Engage": on, "Forget": clear, **signals}, 0.033)

        return {
            "Heartbeat": Frame({"Checked": 1}, 0.033, "Beat", complement="BeatInverse"),
            "GasOrder": order(Value=throttle),
            "BrakeOrder": order(Value=brake),
            "WheelOrder": order(Value=15 * angle, Pace=15),
            "LeverOrder": order(Value=2 * on),
        }

    states = {"GasState": 0.1, "BrakeState": 0, "WheelState": WHEEL, "LeverState": 2}
    reports = [
        *((name, Frame({"Engaged": 1, "Value": value})) for name, value in states.items()),
        ("Travel", Frame({"Good": 1, "Speed": SPEED})),
        ("Turning", Frame({"Good": 1, "Rate": YAW_RATE})),
    ]
    return kit("pacmod3", commands, reports, [(name, "Taken", 1) for name in states], spacing=0.0005)


def raptor(variant=""):
    def commands(on, _, throttle, brake, angle, speed):
        orders = {
            "Master": {},
            "GasOrder": {"Mode": 1, "Pedal": 100 * throttle},
            "BrakeOrder": {"Mode": 1, "Pedal": 100 * brake},
            "WheelOrder": {"Mode": 2, "Angle": degrees(15 * angle)},
            "LeverOrder": {"Lever": 5 * on},
        }
        if variant:
            orders["GasOrder"] = {"Mode": 3, "Speed": max(0, speed + 0.5 * (4 * throttle - 9 * brake))}
            orders["BrakeOrder"] = {"Mode": 3, "Hardest": 9}
            orders["WheelOrder"] = {"Mode": 3, "Bend": tan(angle) / (2.9 + 0.002 * speed**2)}
        return {name: Frame({"On": on, **signals}, 0.02, "Tick", "Crc") for name, signals in orders.items()}

    states = [
        ("Overall", {"Speed": SPEED}),
        ("PedalState", {"Page": 0, "Gas": 10}),
        ("PedalState", {"Page": 1, "Brake": 0}),
        ("WheelState", {"Angle": degrees(WHEEL)}),
    ]
    reports = [
        *((name, Frame({"On": 1, **signals}, counter="Tick")) for name, signals in states),
        ("LeverState", Frame({"Lever": 5})),
        ("Turning", Frame({"Rate": degrees(YAW_RATE)})),
    ]
    return kit("raptor", commands, reports, [(name, "Driver", 1) for name, _ in states], variant)


def raptor_by_speed():
    return raptor("-speed")


def dataspeed2():
    def commands(on, clear, throttle, brake, angle, _):
        def order(**signals):
            return Frame({"On": on, "Forget": clear, **signals}, 0.02, "Tick", "Crc")

        return {
            "WheelOrder": order(Kind=5, Angle=degrees(15 * angle)),
            "BrakeOrder": order(Kind=9, Pedal=100 * brake),
            "GasOrder": order(Kind=9, Pedal=100 * throttle),
            "LeverOrder": Frame({"Lever": 6 * on}, 0.1, checksum="Crc"),
        }

    modules = {name: {"On": 1} for name in ["WheelState", "BrakeState", "GasState", "Overall"]}
    modules["WheelState"]["Angle"] = degrees(WHEEL)
    others = {"LeverState": {"Lever": 6}, "Travel": {"Speed": 3.6 * SPEED}, "Turning": {"Rate": YAW_RATE}}
    reports = [
        (name, Frame(each, counter="Tick", checksum="Crc")) for name, each in {**modules, **others}.items()
    ]
    return kit("dataspeed2", commands, reports, [(name, "Driver", 1) for name in modules])


def pix():
    def commands(on, _, throttle, brake, angle, __):
        gas = {"On": on, "Mode": 2, "Lever": 3 * on, "Pedal": 100 * throttle}
        return {
            "GasOrder": Frame(gas, 0.02, "Life", "Parity"),
            "BrakeOrder": Frame({"On": on, "Pedal": 100 * brake}, 0.02, "Life", "Parity"),
            "WheelOrder": Frame(
                {"On": on, "Pace": 800, "Front": -degrees(15 * angle)}, 0.02, checksum="Parity"
            ),
        }

    reports = [
        ("GasState", Frame({"On": 1, "Lever": 3, "Speed": SPEED})),
        ("BrakeState", Frame({"On": 1})),
        ("WheelState", Frame({"On": 1, "Front": -degrees(WHEEL)})),
        ("Overall", Frame({"Who": 3})),
    ]
    return kit("pix", commands, reports, [("Overall", "Who", 1), ("Overall", "Who", 2)])


def toyota():
    def commands(on, _, throttle, brake, angle, __):
        wanted = on * (4 * throttle - 9 * brake)
        lane = {"Ask": on, "AskAgain": on, "Strength": 100 * on, "Angle": degrees(15 * angle)}
        return {
            "CruiseOrder": Frame(
                {"Wanted": wanted, "WantedCoarse": wanted, "MayBrake": 1}, 0.03, checksum="Sum"
            ),
            "LaneOrder": Frame(lane, 0.02, "Tick", "Sum"),
        }

    reports = [
        ("Travel", Frame({"Speed": 3.6 * SPEED}, checksum="Sum")),
        ("Turning", Frame({"Rate": degrees(YAW_RATE)})),
        ("Wheel", Frame({"Coarse": -51, "Fine": degrees(WHEEL) + 51})),
        ("Cruise", Frame({"Active": 1, "FootOff": 1}, checksum="Sum")),
        ("Column", Frame({"Hands": -100, "State": 6}, checksum="Sum")),
        ("Brakes", Frame({})),
        ("Lever", Frame({"Position": 0})),
    ]
    hands = [("Column", "Hands", torque) for torque in (-101, 101)]
    return kit("toyota", commands, reports, [("Brakes", "Pressed", 1), ("Cruise", "FootOff", 0), *hands])


each_kit = pytest.mark.parametrize("make", [pacmod3, raptor, raptor_by_speed, dataspeed2, pix, toyota])


@each_kit
def test_commands_decode_to_their_values_with_the_checksum_and_on_time(make):
    check_commands(make())


@each_kit
def test_reports_give_their_values_and_each_override(make):
    check_reports(make())
