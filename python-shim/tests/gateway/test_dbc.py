"""A fault in a DBC matters only in a message that is used."""

import pytest
from edited import edited

from cilqr_shim.link.messages import InputError

SIGNAL = ' SG_ A : 0|8@1+ (1,0) [0|255] "" PC\n'
FAULTS = {
    "overlap": ' SG_ B : 0|9@1+ (1,0) [0|15] "" PC\n SG_ C : 4|4@1+ (1,0) [0|15] "" PC\n',
    "beyond its end": ' SG_ B : 60|8@1+ (1,0) [0|15] "" PC\n',
    "endless": ' SG_ B : 0|99999999999@1+ (1,0) [0|15] "" PC\n',
    "before its start": ' SG_ B : -1|1@1+ (1,0) [0|1] "" PC\n',
    "an infinite offset": ' SG_ B : 7|1@1+ (1,1e999) [0|1] "" PC\n',
    "no length": ' SG_ B : 7|0@1+ (1,0) [0|15] "" PC\n',
    "a name twice": ' SG_ Active : 6|1@1+ (1,0) [0|1] "" PC\n SG_ Active : 7|1@1+ (1,0) [0|1] "" PC\n',
    "a name that starts with a digit": ' SG_ 2B : 7|1@1+ (1,0) [0|1] "" PC\n',
    "an open quote": ' SG_ B : 7|1@1+ (1,0) [0|1] "deg PC\n',
    "a stray line": ' SG B : 7|1@1+ (1,0) [0|1] "" PC\n',
}


def before_the_speed(text):
    return "BO_ 515 Motion", f"{text}BO_ 515 Motion"


@pytest.mark.parametrize(
    "text",
    [
        *(f"BO_ 900 Unused: 2 Unit\n{signals}" for signals in FAULTS.values()),
        f"BO_ 900 Unused: 1 Unit\n{SIGNAL}BO_ 900 Unused: 2 Unit\n{SIGNAL}",
        f"BO_ 515 SameId: 1 Unit\n{SIGNAL}",
        f"BO_ 99999 NotMarkedExtended: 1 Unit\n{SIGNAL}",
        f"BO_ 900 NoColon 1\n{SIGNAL}",
        'CM_ SG_ 515 Speed "never closed;\n',
        'CM_ SG_ 515 Speed "no semicolon"\n',
        'CM_ "It was once \\"slow\\";\nBO_ 515 Motion: 1 Unit\n";\n',
        'VAL_ 515 Speed 1 "no semicolon"\nVAL_ 515 Gone 1 "one" ;\n',
        'BA_ "Undefined" BO_ 515 1;\n// BO_ 515 Motion: 1 Unit\n',
    ],
)
def test_a_fault_elsewhere_changes_nothing(tmp_path, text):
    mapping = edited(tmp_path, "unit", before_the_speed(text))
    speed = mapping.reports.message_of("speed")
    assert (speed.period, speed.message.length, len(speed.message.signals)) == (0.033, 5, 3)


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_in_a_used_message_is_refused_with_both_places(tmp_path, fault):
    with pytest.raises(InputError, match=r"unit\.yaml:14: .*unit\.dbc:16: .*; correct the DBC"):
        edited(tmp_path, "unit", before_the_speed(FAULTS[fault]))


def test_a_used_message_that_is_defined_in_two_ways_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"unit\.dbc:20: Motion is defined again at line 22"):
        edited(tmp_path, "unit", before_the_speed(f"BO_ 600 Motion: 1 Unit\n{SIGNAL}"))


def test_a_cycle_time_that_cannot_be_read_is_not_passed_over(tmp_path):
    with pytest.raises(InputError, match=r"unit\.dbc:5: .*line 26"):
        edited(tmp_path, "unit", ('Time" 33;\n', 'Time" 33;\nBA_ "GenMsgCycleTime" BO_ 256 fast;\n'))


def test_long_names_and_can_fd_are_read_from_their_attributes(tmp_path):
    name = "TheCommandOfTheAcceleratorPedalModule"
    attributes = (
        'BA_DEF_ BO_ "SystemMessageLongSymbol" STRING ; '
        'BA_DEF_ BO_ "VFrameFormat" ENUM "StandardCAN","StandardCAN_FD";\n'
        'BA_DEF_DEF_ "VFrameFormat" "StandardCAN";\n'
        f'BA_ "SystemMessageLongSymbol" BO_ 256 "{name}"; BA_ "VFrameFormat" BO_ 256 1;\n'
    )
    renamed = [(f"GasCmd.{signal}", f"{name}.{signal}") for signal in ("Value", "Active")]
    mapping = edited(tmp_path, "unit", *renamed, ("BA_DEF_DEF_", f"{attributes}BA_DEF_DEF_"))
    assert [(each.message.name, each.message.is_fd) for each in mapping.commands.messages[:2]] == [
        (name, True),
        ("BrakeCmd", False),
    ]
