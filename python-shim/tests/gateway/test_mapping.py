import pytest
from bench import CRUISE, KIT, Bench, KitCar

from cilqr_shim.gateway.gateway import Gateway
from cilqr_shim.gateway.mapping.vehicle_mapping import load_mapping
from cilqr_shim.link.messages import InputError

YAML, DBC = KIT.read_text(), KIT.with_suffix(".dbc").read_text()


@pytest.fixture
def load(tmp_path):
    def load(yaml=YAML, dbc=DBC, encoding="utf-8"):
        (tmp_path / "kit.yaml").write_bytes(yaml.encode(encoding))
        (tmp_path / "kit.dbc").write_bytes(dbc.encode(encoding))
        return load_mapping(tmp_path / "kit.yaml")

    return load


def behaviour(mapping):
    car = KitCar()
    car.mapping = mapping
    bench = Bench.engaged(car).run(0.1, CRUISE._replace(steering=0.5))
    return [frame.data for frame in bench.sent], bench.feedback()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_encodings_and_line_ends_read_alike(load, encoding):
    yaml, dbc = ("# für\n" + YAML).replace("\n", "\r\n"), DBC.replace("deg", "°").replace("\n", "\r\n")
    assert behaviour(load(yaml, dbc, encoding)) == behaviour(KitCar.mapping)


def test_only_the_dbc_may_be_in_a_code_page(load):
    assert behaviour(load(dbc=DBC.replace("deg", "°"), encoding="cp1252")) == behaviour(KitCar.mapping)
    with pytest.raises(InputError, match=r"kit\.yaml:3: .*save the file as UTF-8"):
        load(YAML.replace("name: kit", "name: Prüfstand"), encoding="cp1252")


def test_no_break_spaces_read_as_spaces(load):
    assert behaviour(load(YAML.replace(" ", "\xa0"), DBC.replace(" ", "\xa0"))) == behaviour(KitCar.mapping)


@pytest.mark.parametrize("change", [str.upper, str.lower])
def test_letter_case_reads_alike(load, change):
    assert behaviour(load(change(YAML).replace("KIT.DBC", "kit.dbc"))) == behaviour(KitCar.mapping)


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("version: 1", "version: 3\nnovelty: 1", 2, "reads versions 1 and 2, not 3"),
        ("version: 1\n", "", 2, "has no version; add it"),
        ("kit.dbc", "other.dbc", 4, "there is no file"),
        pytest.param("kit.dbc", "a" * 300, 4, "there is no file", id="a long name"),
        ("  ratio", "\tratio", 7, "indent with spaces"),
        ("16.5", "16,5", 7, "write a number such as 0.5"),
        ("16.5", ".nan", 7, "write a number"),
        ("fullSteer: 0.55", "fullSteer: 31", 8, "choose a value from 0.01 to 1.57"),
        ("fullSteer: 0.55", "Ratio: 15", 8, "given twice"),
        ("ratio: 16.5", "ratio: 40", 19, "steering can reach .* lower limits.steering"),
        ("profile: 1,", "profile: 4,", 13, "use 1 or 2 or 5 or none"),
        (", dataId: 0x123", "", 13, "needs a dataId for DriveRequest"),
        (", 95]", "]", 16, "give 16 from 0 to 255"),
        ("profile: none", "profile: 5", 27, "lies where the profile puts its CRC"),
        ("Request.Accelerator", "Request.Acelerator", 19, "use Accelerator"),
        ("DriveRequest.Accelerator", "Accelerator", 19, "write Message.Signal"),
        ("Request.BrakePedal", "Request.Accelerator", 20, "commanded twice"),
        ("Request.Handwheel, sign: -1", "Request.Handwheel, sign: 2", 21, "use 1 or"),
        ("inactive: 1", "inactive: 2", 22, "set active and inactive apart"),
        ("inactive: 1", "inactive: 1.6", 22, "Mode cannot be 1.6; .* in steps of 1"),
        ("active: [3, 4]", "active: 3.5", 31, "Mode cannot be 3.5"),
        ("Gear: 3", "Gear: 9", 24, "from 0 to 4"),
        ("  constants:\n    DriveRequest.Gear: 3\n", "", 19, "Gear is sent but has no value"),
        (
            "Chassis.VehicleSpeed",
            "Chassis.Yaw",
            27,
            "in deg/s, which is a rate of turn; name a signal of a speed",
        ),
        ("Chassis.Yaw,", "Chassis.Yaw, unit: rad/s,", 28, "in deg/s, not rad/s"),
        ("KitReport.Handwheel", "DriveRequest.Handwheel", 29, "the gateway itself sends"),
        ("  override:", "  overide:", 31, "use override"),
        ("  fault: {", "  heading: {", 27, "give all three"),
        ("[5, 20]", "[20, 5]", 37, "must rise"),
        ("[5, 20]", "[5, 10, 20]", 35, "differ in length"),
        ("brake: 0.8", "brake: 0.2", 35, "lower stop.brake"),
        ("stop:", "timeouts: { feedback: 0.03 }\nstop:", 29, "set messages.KitReport.timeout to 0.06"),
    ],
)
def test_a_bad_mapping_is_refused_with_its_line_and_a_cure(load, old, new, line, message):
    assert old in YAML
    with pytest.raises(InputError, match=rf"kit\.yaml:{line}: .*{message}"):
        load(YAML.replace(old, new))


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("(0.01,0) [0|300]", "(0,0) [0|300]", 27, "VehicleSpeed a factor of 0"),
        ("BO_ 180 Chassis", "BO_ 2566852624 Chassis", 27, "Chassis the ID of DriveRequest"),
        ("DriveRequest: 8", "DriveRequest: 16", 19, "too long for classic CAN"),
        ("2566852640 20", "2566852640 500", 29, "every 500 ms; use a faster one"),
    ],
)
def test_a_dbc_that_cannot_serve_is_refused_at_the_line_that_uses_it(load, old, new, line, message):
    assert old in DBC
    with pytest.raises(InputError, match=rf"kit\.yaml:{line}: .*{message}"):
        load(dbc=DBC.replace(old, new))


def test_the_default_values_of_an_enable_must_fit_its_signal(load):
    with pytest.raises(InputError, match=r"kit\.yaml:22: .*Mode cannot be 1; give a value from -1 to 0"):
        load(
            YAML.replace(", active: 2, inactive: 1", ""),
            DBC.replace("15|4@0+ (1,0) [0|15]", "15|1@0- (1,0) [0|0]"),
        )


def test_a_scaled_flag_is_matched_despite_rounding(load):
    scaled = DBC.replace('15|4@0+ (1,0) [0|15] "" Computer', '15|4@0+ (0.1,0) [0|1.5] "" Computer')
    yaml = YAML.replace("active: 2 }", "active: 0.2 }").replace("[3, 4]", "0.3").replace(": 15 }", ": 1.5 }")
    (override,) = load(yaml, scaled).reports.flags["override"]
    decoded = override.place.message.decode_simple(bytes([0, 0x30, 0, 0, 0, 0]), decode_choices=False)
    assert override.from_bus(decoded["Mode"])


@pytest.mark.parametrize("text", ["", "[]", "just words", "\x01", "a\0\0\0\0", "- " * 1000], ids=range(6))
def test_a_file_that_is_no_mapping_is_named(load, text):
    with pytest.raises(InputError, match=r"kit\.yaml"):
        load(text)


def test_a_broken_dbc_is_named_with_its_line(load):
    with pytest.raises(InputError, match=r"kit\.yaml:19: .*kit\.dbc:13: .*line 13"):
        load(dbc=DBC.replace("DriveRequest: 8", "DriveRequest 8"))


def test_a_mapping_without_commands_serves_shadow_mode_alone(load):
    mapping = load(YAML[: YAML.index("commands:")] + YAML[YAML.index("reports:") :])
    assert Gateway(mapping, shadow=True).tick(0) == []
    with pytest.raises(InputError, match=r"kit\.yaml: .*has no commands"):
        Gateway(mapping, shadow=False)
