"""Mappings that would misdrive a kit."""

import pytest
from edited import edited

from cilqr_shim.link.messages import InputError

STEERING = '[-9|9] "rad" Unit'
IN_RAD = "steering: WheelCmd.Value", "steering: { signal: WheelCmd.Value, unit: rad }"


@pytest.mark.parametrize("overrule", [[], [IN_RAD]])
@pytest.mark.parametrize("unit", ["Nm", "N·m", "N.m", "[Nm]", "lbf-ft", "%-torque"])
def test_steering_by_torque_is_refused_by_name(tmp_path, unit, overrule):
    with pytest.raises(InputError, match=r"unit\.yaml:9: WheelCmd.Value is a torque, and steering by torque"):
        edited(tmp_path, "unit", (STEERING, f'[-9|9] "{unit}" Unit'), *overrule)


@pytest.mark.parametrize("unit", ["%", "deg/s", "1/m", "bar", "A", "km/h", "m/s²", "mm"])
def test_a_unit_of_another_dimension_is_never_overruled(tmp_path, unit):
    with pytest.raises(
        InputError, match=r"unit\.yaml:9: the DBC gives .* which is .*; name a signal of an angle"
    ):
        edited(tmp_path, "unit", (STEERING, f'[-9|9] "{unit}" Unit'), IN_RAD)


@pytest.mark.parametrize("unit", ["", "counts", "Radians"])
def test_a_unit_that_says_nothing_else_may_be_given(tmp_path, unit):
    mapping = edited(tmp_path, "unit", (STEERING, f'[-9|9] "{unit}" Unit'), IN_RAD)
    assert mapping.commands.actuators["steering"][0].to_bus(0.1) == pytest.approx(1.5)


REFUSALS = {
    "unit": [
        ("  steering: WheelCmd", "  steeringTorque: WheelCmd", "steering by torque is not supported"),
        ("  brake: BrakeCmd.Value\n", "", "has throttle; give throttle and brake, or acceleration, or speed"),
        (
            "  enable:",
            "  curvature: WheelCmd.Value\n  enable:",
            "has steering and curvature; give steering, or",
        ),
        ("  yawRate: Motion.Yaw\n", "", "no yawRate; add it, or steering and steering.wheelbase"),
        (STEERING, '[-9|9] "" Unit', "no known unit; add `unit:` with rad or deg"),
        ("", "messages: { BrakeInfo: { timeout: 1 } }", "BrakeInfo is neither sent nor heard"),
        ("", "messages: { GasCmd: { timeout: 1 } }", '"timeout" is not known'),
        ("", "messages: { Motion: { timeout: 2 } }", "choose a value from 0.02 to 1"),
        ("", "messages: { Motion: { timeout: 0.05 } }", "every 33 ms; set messages.Motion.timeout to 0.099"),
        ("", "messages: { GasCmd: { period: 33 } }", "choose a value from 0.001 to 1"),
        ("", "messages: { GasCmd: { counter: Active } }", "GasCmd.Active is the message's counter"),
        ("", "messages: { GasCmd: { otherSignals: 1 } }", "use 0"),
        ("profile: none", "checksum: { kind: xor }", "no message has this checksum"),
        ("commands:\n", "commands:\n  spacing: 0.006\n", "over half the shortest period"),
    ],
    "like-raptor": [
        ("WheelOrder.Angle", "WheelOrder.Effort", "is a torque"),
        (
            "  period: 0.02\n",
            "  constants: { GasOrder.Jerk: 1 }\n",
            "on a multiplexed page that no command is on",
        ),
        (
            "  period: 0.02\n",
            "  constants: { GasOrder.Mode: 2 }\n",
            "not on the page that commands.constants",
        ),
        ("- Master.On", "- GasOrder.Mode", "is a multiplexer"),
        (", otherSignals: 0", "", "Master.Build is sent but has no value; .*messages.Master.otherSignals"),
        ("delay: 0.04", "delay: 0.4", "set timeouts.enable to 0.8"),
        ("drive: 5, inactive: 0", "drive: 5", "has no inactive"),
        ("0x11D", "0xB8", "may be reversed"),
        ("polynomial: 0x11D, ", "", "needs its polynomial"),
        ("kind: crc8", "kind: crc16", "does not fit a signal of 8 bits"),
        ("kind: crc8", "kind: sum", "a checksum by sum has no polynomial"),
        ("kind: crc8", "kind: crc8, over: data0-8", "choose from data0-7"),
        ("kind: crc8", "kind: crc8, over: [0, 1]", "names no bytes"),
        ("kind: crc8", "kind: crc8, over: { byCounter: [1, 2] }", "a byte for each of its values"),
        ("counter: Tick, checksum", "counter: Crc, checksum", "share a signal"),
        (
            "8|4@1+ (1,0) [0|15]",
            "8|4@1+ (1,0) [0|14]",
            "ends Master.Tick at 14, and its bits at 15; add `last:`",
        ),
    ],
    "like-raptor-speed": [
        (", wheelbase: 2.9", "", "add steering.wheelbase"),
        ("wheelbase: 2.9", "wheelbase: 1", "curvature can reach"),
        ("fullBrake: 9", "fullBrake: 5", "a stop would ask for 1.75 m/s² and count on 2.5"),
    ],
    "like-toyota": [
        ("fullBrake: 9", "fullBrake: 14", "acceleration can reach -14, but CruiseOrder.WantedCoarse"),
        ("fullThrottle: 4", "lead: 1", '"lead" is not known'),
        ("magnitudeAbove: 100", "magnitudeAbove: 40000", "set always or never"),
        ("magnitudeAbove: 100", "above: -5, below: 5", "set always or never"),
        ("[Wheel.Coarse, Wheel.Fine]", "[Wheel.Fine, Wheel.Fine]", "in this sum twice"),
        ("Wheel.Fine]", "{ signal: Column.Hands, unit: deg }]", "must come in one frame"),
        (", range: [-128, 128]", "", "Rate holds 0 to 127.938, so it cannot turn both ways"),
        ("[-128, 128]", "[128, -128]", "two rising numbers"),
        ("[-100|155]", "[10|155]", "CruiseOrder.Spare cannot be 0"),
        ("- Brakes.Pressed", "- Overlapping.First", r"like-toyota\.dbc:\d+: .*overlapping"),
    ],
}


@pytest.mark.parametrize(
    ("name", "old", "new", "message"), [(name, *row) for name, rows in REFUSALS.items() for row in rows]
)
def test_it_is_refused_with_its_line_and_a_cure(tmp_path, name, old, new, message):
    with pytest.raises(InputError, match=rf"{name}\.yaml:\d+: .*{message}"):
        edited(tmp_path, name, (old, new))


DOUBLING = "".join(f"a{level + 1}: &a{level + 1} [*a{level}, *a{level}]\n" for level in range(60))


@pytest.mark.parametrize("text", [f"a0: &a0 x\n{DOUBLING}", "limits: &self { speeds: *self }"], ids=range(2))
def test_aliases_cannot_make_a_mapping_endless(tmp_path, text):
    with pytest.raises(InputError, match="use fewer aliases"):
        edited(tmp_path, "unit", ("", text))
