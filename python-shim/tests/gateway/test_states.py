import can
import pytest
from bench import CRUISE, Bench, Car, KitCar, flip_a_bit, silence

from cilqr_shim.gateway.gateway import Expected
from cilqr_shim.gateway.limits import PERIOD, Command
from cilqr_shim.gateway.single_track import SingleTrack
from cilqr_shim.gateway.states import Cause, Problem
from cilqr_shim.gateway.supervisor import STOP_TIMEOUT
from cilqr_shim.link.messages import RequestError

STOP = Problem(Cause.STOP, "Asked.")
either_car = pytest.mark.parametrize("kind", [Car, KitCar])


def test_standby_ignores_commands():
    bench = Bench().run(0.3, Command(1, 0, 0.1))
    assert not bench.car.enabled
    assert bench.sent_command == (0, 0, 0)
    assert bench.supervisor.changes == []


def test_shadow_mode_listens_and_sends_nothing():
    bench = Bench(shadow=True).run(0.3, CRUISE)
    with pytest.raises(RequestError, match="shadow mode"):
        bench.engage()
    assert bench.run(0.1).sent == []
    assert bench.feedback()["actual"] == pytest.approx({"throttle": 0.2, "brake": 0, "steer": 0})


@pytest.mark.parametrize(
    ("expected", "reason"),
    [
        (Expected(23), "speed is 3 m/s from"),
        (Expected(20, position=(1, 0.7)), "position is 0.7 m from"),
        (Expected(20, heading=-0.1), "heading is 0.1 rad from"),
    ],
)
def test_engaging_needs_the_car_near_the_plan(expected, reason):
    bench = Bench().run(0.05)
    with pytest.raises(RequestError, match=reason):
        bench.gateway.engage(expected, CRUISE, SingleTrack(), bench.now)
    bench.gateway.engage(Expected(21, (1.2, 0.2), 6.28), CRUISE, SingleTrack(), bench.now)
    assert bench.outcome() == ("engaged", "request")


def test_engaging_needs_fresh_feedback():
    bench = Bench()
    with pytest.raises(RequestError, match="No Motion has arrived; check"):
        bench.engage()
    bench.run(0.05).tamper = silence
    with pytest.raises(RequestError, match="for 100 ms"):
        bench.run(0.2).engage()


@pytest.mark.parametrize("flag", ["override", "fault"])
def test_engaging_needs_a_willing_unit(flag):
    bench = Bench()
    setattr(bench.car, flag, True)
    with pytest.raises(RequestError, match="overriding|fault"):
        bench.run(0.05).engage()


def test_commands_start_from_where_the_controls_stand():
    bench = Bench()
    bench.car.steering = 0.02
    bench.run(0.05).engage(Command(1, 0, -0.1))
    assert bench.run(PERIOD).sent_command == pytest.approx((0.2 + 0.06, 0, 0.02 - 0.007))


@either_car
@pytest.mark.parametrize(
    ("cause", "inject"),
    [
        ("stop", lambda bench: bench.supervisor.stop(STOP, bench.now)),
        ("command-timeout", lambda bench: bench.run(0.11)),
        ("stale-feedback", lambda bench: setattr(bench, "tamper", silence)),
        ("corrupt-feedback", lambda bench: setattr(bench, "tamper", flip_a_bit)),
        ("corrupt-feedback", lambda bench: setattr(bench.car, "counter_step", 0)),
    ],
    ids=["stop", "no commands", "silence", "bad CRC", "frozen counter"],
)
def test_a_controlled_stop(kind, cause, inject):
    bench = Bench.engaged(kind(speed=10))
    inject(bench)
    assert bench.run(0.12, CRUISE).outcome() == ("safe-stop", cause)
    assert not bench.try_to_close()

    bench.tamper, bench.car.counter_step = lambda frame: frame, 1
    assert bench.run(5.2, CRUISE).outcome() == ("safe-stop", cause)
    assert (bench.car.speed, bench.car.throttle) == (0, 0)
    assert bench.car.brake == pytest.approx(kind.mapping.rules.stop_brake)
    assert bench.try_to_close()
    assert not bench.run(PERIOD).car.enabled


def test_commands_may_be_90_ms_apart():
    bench = Bench.engaged()
    for _ in range(5):
        bench.run(PERIOD, CRUISE).run(0.08)
    assert bench.outcome() == ("engaged", "request")


def test_a_command_after_a_stall_does_not_hide_it():
    bench = Bench.engaged()
    bench.gateway.command(CRUISE, None, bench.now + 0.2)
    assert bench.outcome() == ("safe-stop", "command-timeout")


def test_one_silent_message_is_enough():
    bench = Bench.engaged()
    bench.tamper = lambda frame: None if frame.arbitration_id == 531 else frame
    assert bench.run(0.12, CRUISE).supervisor.reason == "No PositionY has arrived for 100 ms."


def test_a_stop_keeps_harder_braking_and_the_curve_but_not_the_swerve():
    bench = Bench.engaged().run(8, Command(0.2, 0, 0.01)).run(0.2, Command(0, 0.7, 0.08))
    assert bench.run(0.4).sent_command == pytest.approx((0, 0.7, 0.015), abs=0.004)


def test_a_blind_stop_lasts_until_the_car_must_be_standing():
    bench = Bench.engaged(Car(speed=10))
    bench.tamper = silence
    assert not bench.run(5.1, CRUISE).try_to_close()
    assert bench.run(0.2).try_to_close()
    assert (bench.car.speed, bench.feedback()["standing"]) == (0, False)


def test_a_car_that_will_not_stop_is_braked_to_the_last_frame():
    bench = Bench.engaged(KitCar())
    bench.car.advance = lambda: setattr(bench.car, "counter", bench.car.counter + 1)
    assert not bench.run(STOP_TIMEOUT).try_to_close()
    assert bench.run(0.2).try_to_close()
    assert bench.outcome() == ("fault", "implausible-feedback")
    assert bench.run(0.1).gateway.output[:2] == ((0, 0.3, 0), True)


@either_car
@pytest.mark.parametrize("stopping", [False, True])
@pytest.mark.parametrize(
    ("flag", "outcome"),
    [
        ("override", ("overridden", "override")),
        ("fault", ("fault", "unit-fault")),
        ("deaf", ("fault", "unit-disabled")),
    ],
)
def test_one_frame_from_the_unit_ends_control_for_good(kind, stopping, flag, outcome):
    bench = Bench.engaged(kind())
    if stopping:
        bench.supervisor.stop(STOP, bench.now)
    setattr(bench.car, flag, True)
    bench.run(PERIOD, CRUISE)
    setattr(bench.car, flag, False)
    assert bench.run(0.3, CRUISE).outcome() == outcome
    assert not bench.car.enabled
    with pytest.raises(RequestError, match="only from standby"):
        bench.engage()


def test_a_unit_that_never_engages_is_a_fault():
    bench = Bench().run(0.05)
    bench.car.deaf = True
    bench.engage()
    assert bench.run(0.45, CRUISE).outcome()[0] == "engaged"
    assert bench.run(0.1, CRUISE).supervisor.reason == "The drive-by-wire unit did not engage."


def test_a_fault_of_the_gateway_still_brakes_and_still_yields_to_the_driver():
    bench = Bench.engaged()
    bench.supervisor.fail(Problem(Cause.BUS_ERROR, "Cannot read."), bench.now)
    assert bench.run(0.2).car.brake == pytest.approx(0.35)
    bench.car.override = True
    assert not bench.run(0.02).car.enabled
    assert bench.outcome() == ("overridden", "override")


def test_a_bus_that_falls_silent_in_shadow_mode_is_a_fault():
    bench = Bench(shadow=True).run(0.1)
    bench.tamper = silence
    assert bench.run(2.1).outcome() == ("fault", "bus-error")


def test_error_frames_are_no_sign_of_life():
    bench = Bench().run(0.1)
    bench.tamper = lambda _: can.Message(is_error_frame=True)
    assert bench.run(2.1).outcome() == ("fault", "bus-error")
