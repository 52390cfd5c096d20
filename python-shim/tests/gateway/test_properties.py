import contextlib

from bench import Bench, Car, KitCar, flip_a_bit, silence
from hypothesis import given, settings
from hypothesis import strategies as st

from cilqr_shim.gateway.limits import PERIOD, Command
from cilqr_shim.gateway.states import Cause, Problem, State
from cilqr_shim.link.messages import RequestError

SEEDED = {"derandomize": True, "database": None, "deadline": None}
LIES = {
    "true": lambda _: float,
    "dead": lambda _: lambda truth: 0,
    "stuck": lambda first: lambda truth: first,
    "halved": lambda _: lambda truth: truth / 2,
}

commands = st.builds(Command, st.floats(0, 1), st.sampled_from([0, 0, 0.1, 1]), st.floats(-0.6, 0.6))
sensors = st.sampled_from(["speed", "speed", "yaw_rate", "steering", "x", "heading"])
troubles = st.one_of(
    st.tuples(st.just("wire"), st.sampled_from([silence, flip_a_bit, lambda frame: frame])),
    st.tuples(st.sampled_from(["can_send", "can_read", "counter_step"]), st.booleans()),
    st.tuples(st.just("lie"), st.tuples(sensors, st.sampled_from(list(LIES)))),
)
events = st.one_of(
    troubles,
    st.tuples(st.sampled_from(["engage", "command"]), commands),
    st.tuples(st.sampled_from(["override", "fault", "deaf"]), st.booleans()),
    st.tuples(st.sampled_from(["stop", "fail", "close", "wait"]), st.none()),
)


def happen(bench, event, value):
    if event == "engage":
        with contextlib.suppress(RequestError):
            bench.engage(value)
    elif event == "command":
        bench.gateway.command(value, None, bench.now)
    elif event == "wire":
        bench.tamper = value
    elif event == "lie":
        sensor, lie = value
        bench.car.lies[sensor] = LIES[lie](getattr(bench.car, sensor))
    elif event in ("can_send", "can_read"):
        setattr(bench.bus, event, value)
    elif event in ("stop", "fail"):
        getattr(bench.supervisor, event)(Problem(Cause.STOP, "Drawn."), bench.now)
    elif event == "close":
        bench.try_to_close()
    elif event != "wait":
        setattr(bench.car, event, value)


@settings(max_examples=100, **SEEDED)
@given(st.booleans(), st.lists(st.tuples(events, st.integers(0, 12)), max_size=12))
def test_no_events_give_throttle_outside_engaged_or_engage_twice(start_engaged, history):
    bench = Bench.engaged(Car(speed=3)) if start_engaged else Bench(Car(speed=3)).run(0.03)
    for (event, value), ticks in history:
        happen(bench, event, value)
        for _ in range(ticks):
            state, before, count = bench.supervisor.state, bench.sent_command, len(bench.sent)
            assert len(bench.run(PERIOD).sent) == count + 2 * bench.bus.can_send
            if not bench.bus.can_send:
                continue
            on_bus = Car.database.decode_message(272, bench.sent[-2].data)
            assert state is State.ENGAGED or on_bus["Throttle"] == 0
            assert on_bus["Throttle"] == 0 or on_bus["Brake"] == 0
            assert state not in (State.STANDBY, State.OVERRIDDEN) or not on_bus["Enable"]
            if on_bus["Enable"]:
                assert abs(bench.sent_command.steering - before.steering) < 0.9 * PERIOD + 1e-4
    assert all(
        change.before is State.STANDBY for change in bench.supervisor.changes if change.after is State.ENGAGED
    )
    assert all(change.after is not State.STANDBY for change in bench.supervisor.changes)


def through(history, kind, speed):
    """Drives, and gives the bus back in the end. The sensors go on lying."""
    bench = Bench.engaged(kind(speed=speed))
    for (event, value), ticks in history:
        happen(bench, event, value)
        bench.run(ticks * PERIOD, Command(0.4, 0, 0.01))
    bench.bus.can_send = bench.bus.can_read = True
    return bench


cars = st.sampled_from([Car, KitCar])
histories = st.lists(st.tuples(troubles, st.integers(1, 40)), min_size=1, max_size=4)


@settings(max_examples=30, **SEEDED)
@given(histories, cars, st.sampled_from([0, 4, 9]))
def test_no_lie_or_bus_error_ends_the_braking_of_a_moving_car(history, kind, speed):
    bench = through(history, kind, speed)
    bench.supervisor.stop(Problem(Cause.STOP, "Drawn."), bench.now)
    while bench.run(0.05).car.speed > 0:
        assert not bench.try_to_close()
        assert bench.gateway.output.enabled


@settings(max_examples=30, **SEEDED)
@given(histories, cars)
def test_no_lie_or_bus_error_hides_an_override(history, kind):
    bench = through(history, kind, speed=9)
    bench.tamper = flip_a_bit if bench.tamper is silence else bench.tamper
    bench.car.override = True
    assert not bench.run(0.02).car.enabled
