import contextlib

from bench import Bench, Car, flip_a_bit, silence
from hypothesis import given, settings
from hypothesis import strategies as st

from cilqr_shim.gateway.limits import PERIOD, Command
from cilqr_shim.gateway.states import Cause, Problem, State
from cilqr_shim.link.messages import RequestError

commands = st.builds(Command, st.floats(0, 1), st.sampled_from([0, 0, 0.1, 1]), st.floats(-0.6, 0.6))
events = st.one_of(
    st.tuples(st.just("engage"), commands),
    st.tuples(st.just("command"), commands),
    st.tuples(st.just("wire"), st.sampled_from([silence, flip_a_bit, lambda frame: frame])),
    st.tuples(st.sampled_from(["override", "fault", "deaf", "counter_step"]), st.booleans()),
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
    elif event in ("stop", "fail"):
        getattr(bench.supervisor, event)(Problem(Cause.STOP, "Drawn."), bench.now)
    elif event == "close":
        bench.try_to_close()
    elif event != "wait":
        setattr(bench.car, event, value)


@settings(max_examples=100, derandomize=True, database=None, deadline=None)
@given(st.booleans(), st.lists(st.tuples(events, st.integers(0, 12)), max_size=12))
def test_no_events_give_throttle_outside_engaged_or_engage_twice(start_engaged, history):
    bench = Bench.engaged(Car(speed=3)) if start_engaged else Bench(Car(speed=3)).run(0.03)
    for (event, value), ticks in history:
        happen(bench, event, value)
        for _ in range(ticks):
            state, before = bench.supervisor.state, bench.sent_command
            pedals = bench.run(PERIOD).sent[-2]
            on_bus = Car.database.decode_message(pedals.arbitration_id, pedals.data)
            assert state is State.ENGAGED or on_bus["Throttle"] == 0
            assert state not in (State.STANDBY, State.OVERRIDDEN) or not on_bus["Enable"]
            if on_bus["Enable"]:
                assert abs(bench.sent_command.steering - before.steering) < 0.9 * PERIOD + 1e-4
    assert all(
        change.before is State.STANDBY for change in bench.supervisor.changes if change.after is State.ENGAGED
    )
    assert all(change.after is not State.STANDBY for change in bench.supervisor.changes)
