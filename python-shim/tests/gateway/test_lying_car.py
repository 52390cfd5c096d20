"""The whole gateway in a loop with a car that misleads it, or on a bus that fails."""

import math

import pytest
from bench import CRUISE, Bench, Car, KitCar, silence

from cilqr_shim.gateway.gateway import Expected
from cilqr_shim.gateway.limits import PERIOD, Command
from cilqr_shim.gateway.single_track import SingleTrack
from cilqr_shim.gateway.states import Cause, Problem, State

STOP = Problem(Cause.STOP, "Asked.")
FLOORED = Command(1, 0, 0)
IMPLAUSIBLE = ("safe-stop", "implausible-feedback")
RADIUS = 120
BEND = Command(0.2, 0, math.atan(2.9 / RADIUS))
either_car = pytest.mark.parametrize("kind", [Car, KitCar])


def dead(_):
    return 0


def drive_until_stopped(bench, command, seconds):
    start = bench.now
    while bench.supervisor.state is State.ENGAGED and bench.now < start + seconds:
        bench.run(PERIOD, command)
    return bench.now - start


def finish(bench):
    while not bench.try_to_close():
        bench.run(0.1)
    return bench.run(0.05)


def test_a_car_in_reverse_is_stopped_at_its_first_motion():
    bench = Bench.engaged(Car(speed=0))
    bench.car.direction = -1
    drive_until_stopped(bench, FLOORED, 5)
    assert bench.outcome() == IMPLAUSIBLE
    assert "backwards" in bench.supervisor.reason
    assert bench.car.speed < 0.4
    assert finish(bench).car.speed == 0


@pytest.mark.parametrize("speed", [0, 25])
def test_a_dead_speed_ends_the_throttle_and_the_brake_stays_on(speed):
    car = KitCar(speed)
    car.lies["speed"] = dead
    bench = Bench(car).run(0.05)
    bench.gateway.engage(Expected(0), FLOORED, SingleTrack(), bench.now)
    assert drive_until_stopped(bench, FLOORED, 5) == pytest.approx(2, abs=0.1)
    assert bench.outcome() == IMPLAUSIBLE
    car = finish(bench).car
    assert (car.speed, car.enabled, car.brake) == (0, True, pytest.approx(0.3))
    assert not bench.feedback()["standing"]


def test_a_stop_that_comes_before_a_dead_speed_is_noticed_still_lasts_long_enough():
    bench = Bench.engaged(Car(speed=0))
    bench.car.lies = {"speed": dead, "x": dead}
    bench.run(1.8, FLOORED).supervisor.stop(STOP, bench.now)
    assert bench.car.speed > 6
    assert finish(bench).car.speed == 0


@either_car
def test_one_zero_in_a_stop_releases_nothing(kind):
    bench = Bench.engaged(kind(speed=10))
    bench.supervisor.stop(STOP, bench.now)
    bench.run(0.5).car.lies["speed"] = dead
    assert not bench.run(PERIOD).try_to_close()
    assert not bench.feedback()["standing"]
    bench.car.lies.clear()
    assert finish(bench).outcome() == ("safe-stop", "stop")
    assert (bench.car.speed, bench.car.enabled, bench.feedback()["counters"]["implausible"]) == (0, False, 1)


def test_a_speed_that_fades_as_fast_as_a_car_could_brake_releases_nothing():
    bench = Bench.engaged(KitCar(speed=20))
    bench.supervisor.stop(STOP, bench.now)
    start = bench.now
    bench.car.lies["speed"] = lambda _: max(0, 20 - 12 * (bench.now - start))
    assert finish(bench).car.speed == 0


def test_a_speed_that_dies_in_a_stop_is_a_fault_that_goes_on_braking():
    bench = Bench.engaged(KitCar(speed=10))
    bench.supervisor.stop(STOP, bench.now)
    bench.run(0.5).car.lies["speed"] = dead
    assert finish(bench).outcome() == ("fault", "implausible-feedback")
    assert (bench.car.speed, bench.car.enabled) == (0, True)


def test_a_stand_that_began_before_a_silence_does_not_count_after_it():
    bench = Bench(Car(speed=0)).run(0.6)
    assert bench.feedback()["standing"]
    intact, bench.tamper = bench.tamper, silence
    bench.run(0.2).tamper = intact
    assert not bench.run(0.4).feedback()["standing"]
    assert bench.run(0.15).feedback()["standing"]


def test_what_happened_in_standby_is_not_held_against_the_car():
    bench = Bench().run(0.1)
    bench.car.x += 100
    bench.run(0.1).engage()
    assert bench.run(1, CRUISE).outcome() == ("engaged", "request")


def on_the_bend(kind):
    """Turning steadily, with a path that is renewed as a bridge would. Returns the circle's centre too."""
    bench = Bench.engaged(kind()).run(1, BEND)
    car, ego = bench.car, bench.feedback()["ego"]
    centre = ego["x"] - RADIUS * math.sin(ego["heading"]), ego["y"] + RADIUS * math.cos(ego["heading"])
    angles = [ego["heading"] + step / RADIUS for step in range(-4, 300, 2)]
    path = [(centre[0] + RADIUS * math.sin(angle), centre[1] - RADIUS * math.cos(angle)) for angle in angles]
    run = bench.run

    def run_with_path(seconds, command=None):
        if command:
            bench.gateway.offer_path(path, bench.now)
        return run(seconds, command)

    bench.run = run_with_path
    bench.run(PERIOD, BEND)
    return bench, (car.x - RADIUS * math.sin(car.heading), car.y + RADIUS * math.cos(car.heading))


def stuck():
    first = []
    return lambda truth: first.append(truth) or first[0]


@pytest.mark.parametrize(
    ("kind", "sensor", "lie", "noticed_within"),
    [
        (Car, "speed", dead, 0.04),
        (KitCar, "speed", dead, 0.04),
        (Car, "yaw_rate", lambda truth: -truth, 0.6),
        (KitCar, "yaw_rate", lambda truth: -truth, 0.6),
        (Car, "steering", lambda truth: -truth, 0.6),
        (Car, "x", stuck(), 0.3),
        (Car, "y", lambda truth: truth + 3, 0.04),
        (Car, "heading", stuck(), 1),
    ],
)
def test_a_lie_on_a_bend_is_noticed_and_the_stop_keeps_to_the_path(kind, sensor, lie, noticed_within):
    bench, centre = on_the_bend(kind)
    bench.car.lies[sensor] = lie
    assert drive_until_stopped(bench, BEND, 3) <= noticed_within
    assert bench.outcome() == IMPLAUSIBLE
    car = finish(bench).car
    assert (car.speed, math.dist((car.x, car.y), centre)) == (0, pytest.approx(RADIUS, abs=0.8))


@either_car
def test_a_stop_takes_a_swerving_car_back_to_the_path(kind):
    bench, centre = on_the_bend(kind)
    car = finish(bench.run(0.25, BEND._replace(steering=0.08))).car
    assert math.dist((car.x, car.y), centre) == pytest.approx(RADIUS, abs=0.4)


def test_a_stop_that_hears_nothing_keeps_to_the_path_by_dead_reckoning():
    bench, centre = on_the_bend(Car)
    bench.tamper = silence
    car = finish(bench).car
    assert (car.speed, math.dist((car.x, car.y), centre)) == (0, pytest.approx(RADIUS, abs=0.3))


def test_the_stop_is_sent_when_the_bus_comes_back_and_is_timed_from_then():
    bench = Bench.engaged(KitCar(speed=10)).run(0.2, Command(0.4, 0, 0))
    bench.bus.can_send = False
    bench.tamper = silence
    assert bench.run(0.04, CRUISE).outcome() == ("engaged", "request")
    assert bench.run(0.01, CRUISE).outcome() == ("fault", "bus-error")
    assert not bench.run(9).try_to_close()
    bench.bus.can_send = True
    assert (bench.run(PERIOD).car.throttle, bench.car.brake) == (0, pytest.approx(0.3))
    assert not bench.run(5).try_to_close()


def test_one_message_that_cannot_be_sent_holds_up_no_other():
    bench = Bench.engaged()
    send = bench.bus.send
    bench.bus.send = lambda frame, timeout: send(frame, timeout) if frame.arbitration_id == 273 else 1 / 0
    assert bench.run(0.05, Command(0.2, 0, 0.01)).outcome() == ("fault", "bus-error")
    assert bench.car.steering > 0


def test_an_override_is_heard_after_failed_reads():
    bench = Bench.engaged()
    bench.bus.can_read = False
    assert bench.run(1, CRUISE).outcome() == ("fault", "bus-error")
    bench.bus.can_read = bench.car.override = True
    assert not bench.run(0.02).car.enabled


def test_scattered_bus_errors_are_counted_and_stop_nothing():
    bench = Bench.engaged(KitCar())
    for _ in range(20):
        bench.bus.can_send = bench.bus.can_read = False
        bench.run(0.02, CRUISE)
        bench.bus.can_send = bench.bus.can_read = True
        bench.run(0.02, CRUISE)
    assert (bench.outcome()[0], bench.feedback()["counters"]["busErrors"]) == ("engaged", 120)
