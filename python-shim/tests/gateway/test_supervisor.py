"""The supervisor and its stop alone, told what is seen."""

import math

import pytest

from cilqr_shim.gateway.controlled_stop import ControlledStop
from cilqr_shim.gateway.limits import PERIOD, Command, Limits, Rules
from cilqr_shim.gateway.pose import Ego
from cilqr_shim.gateway.single_track import SingleTrack
from cilqr_shim.gateway.states import Cause, Change, Observation, Problem, State
from cilqr_shim.gateway.supervisor import Supervisor

CAR = SingleTrack(2.5, 0.002)
COAST = Command(0, 0, 0)
STOP = Problem(Cause.STOP, "Asked.")
STALE = Problem(Cause.STALE_FEEDBACK, "Stale.")
DOUBT = Problem(Cause.IMPLAUSIBLE_FEEDBACK, "A lie.")
STANDING = {"speed": 0, "moving": False, "standing": True}
BLIND = {"speed_is_believed": False, "moving": False}
STRAIGHT = [(30 + x, 40) for x in range(0, 100, 2)]


class Run:
    """Starts at 1000 s and away from the origin, so that no difference is right by chance."""

    def __init__(self, commands_gear=False, limits=None, rules=None, **seen):
        self.rules = rules or Rules()
        self.supervisor = Supervisor(limits or Limits(), self.rules, commands_gear)
        self.periods = 0
        self.seen = Observation(
            None, None, Ego(30, 40, 0, 10, 0, 0), True, True, False, COAST, None, *[False] * 2, None
        )
        self.see(**seen)

    @property
    def now(self):
        return 1000 + self.periods * PERIOD

    def see(self, **changes):
        motion = {name: changes.pop(name) for name in Ego._fields if name in changes}
        self.seen = self.seen._replace(ego=self.seen.ego._replace(**motion), **changes)
        return self

    def engage(self, command=COAST):
        self.supervisor.engage(command, ControlledStop(self.rules, CAR, 0.5, self.seen), self.seen, self.now)
        return self

    def go(self, seconds, command=COAST, path=None, is_heard=True):
        for _ in range(round(seconds / PERIOD)):
            self.periods += 1
            if command:
                self.supervisor.command(command, self.now)
            if path:
                self.supervisor.offer_path(path, self.seen, self.now)
            self.output = self.supervisor.tick(self.seen, self.now, is_heard)
        return self

    def stop(self):
        self.supervisor.stop(STOP, self.now)
        return self

    def time_to_settle(self):
        start = self.now
        while not self.supervisor.is_settled(self.seen, self.now):
            assert self.go(PERIOD).now < start + 30
        self.supervisor.close(self.seen, self.now)
        return pytest.approx(self.now - start, abs=0.025)

    @property
    def outcome(self):
        return self.supervisor.state.value, self.supervisor.changes[-1].cause.value, self.supervisor.reason


ENGAGED = ("engaged", "request", "The bridge asked to engage.")


def test_standby_follows_the_wheel_and_is_never_waited_for():
    run = Run(actual=Command(0.3, 0.2, 0.1), override=True).go(0.5, Command(1, 0, 0), STRAIGHT)
    assert run.output == ((0, 0, 0.1), False, False, 0)
    assert (run.time_to_settle(), run.stop().supervisor.changes) == (0, [])
    assert run.supervisor.reason == "No request to engage has been granted."


@pytest.mark.parametrize(
    ("run", "obstacle"),
    [
        (Run(problem=STALE), "Stale."),
        (Run(override=True), "The driver is overriding."),
        (Run(fault=True), "The drive-by-wire unit reports a fault."),
        (
            Run(enabled=True),
            "The drive-by-wire unit is already enabled; another controller may be on the bus.",
        ),
        (Run(speed=-1), "The car is going backwards."),
        (Run(in_drive=False, **STANDING), "The car is not in a forward gear."),
        (Run(commands_gear=True, in_drive=False), "The car is not in a forward gear."),
        (Run(speed=50.1), "The car does 50.1 m/s, and limits.speed is 50."),
        (Run().engage().stop(), "The gateway is in safe-stop, and engages only from standby. Asked."),
    ],
)
def test_what_keeps_it_from_engaging(run, obstacle):
    changes = list(run.supervisor.changes)
    assert (run.supervisor.obstacle(run.seen), run.engage().supervisor.changes) == (obstacle, changes)


def test_engaging_starts_from_the_controls_and_counts_what_is_limited():
    run = (
        Run(actual=Command(0.3, 0, 0.1), in_drive=True, speed=20)
        .engage(Command(0.45, 0, 0.13))
        .go(0.02, None)
    )
    assert run.output == (pytest.approx((0.42, 0, 0.114)), True, False, 20)
    assert run.go(0.05, None).supervisor.limited == {"throttle": 2, "brake": 0, "steering": 4}
    assert not run.supervisor.is_settled(run.see(**STANDING).go(0.1).seen, run.now)
    assert run.stop().supervisor.changes == [
        Change(1000, State.STANDBY, State.ENGAGED, Cause.REQUEST, ENGAGED[2]),
        Change(run.now, State.ENGAGED, State.SAFE_STOP, *STOP),
    ]


@pytest.mark.parametrize(
    ("seen", "outcome", "keeps_braking"),
    [
        ({"override": True, "fault": True}, ("overridden", "override", "The driver took over."), False),
        ({"fault": True}, ("fault", "unit-fault", "The drive-by-wire unit reports a fault."), False),
        ({"enabled": False}, ("fault", "unit-disabled", "The drive-by-wire unit dropped out."), False),
        ({"problem": STALE, "doubt": DOUBT}, ("safe-stop", "stale-feedback", "Stale."), True),
        ({"doubt": DOUBT}, ("safe-stop", "implausible-feedback", "A lie."), True),
        ({"in_drive": False}, ("safe-stop", "wrong-gear", "The car left its forward gear."), True),
        ({"speed": 20.1}, ("safe-stop", "speed-cap", "The car does 20.1 m/s, and limits.speed is 20."), True),
        ({"speed": 20}, ENGAGED, True),
    ],
)
def test_what_ends_a_drive(seen, outcome, keeps_braking):
    run = Run(limits=Limits(speed=20)).engage().see(enabled=True).go(0.1).see(**seen).go(PERIOD)
    assert (run.outcome, run.output.enabled) == (outcome, keeps_braking)
    assert run.supervisor.changes[-1].time == pytest.approx(1000.11 if outcome != ENGAGED else 1000)
    assert run.supervisor.confirmed_at == pytest.approx(1000.01)


def test_a_doubt_is_recorded_once_and_a_fault_keeps_its_first_reason():
    run = Run().engage().see(doubt=DOUBT).go(0.1)
    assert run.outcome[0] == "safe-stop"
    run = Run().engage().stop().see(doubt=DOUBT).go(0.1)
    assert (run.outcome, run.output.enabled) == (("fault", "implausible-feedback", "A lie."), True)
    assert run.supervisor.changes[-1].time == pytest.approx(1000.01)
    run.supervisor.fail(STALE, run.now)
    assert run.outcome[1] == "implausible-feedback"
    assert (run.see(override=True).go(0.1).output.enabled, run.outcome[0]) == (False, "overridden")


@pytest.mark.parametrize(("flag", "cause"), [("override", "override"), ("fault", "unit-fault")])
def test_the_cause_of_a_dropout_is_recorded_when_it_comes(flag, cause):
    run = Run().engage().see(enabled=True).go(0.1).see(enabled=False).go(0.2).see(**{flag: True}).go(0.2)
    assert [change.cause.value for change in run.supervisor.changes] == ["request", "unit-disabled", cause]


def test_a_speed_that_is_not_believed_does_not_put_off_the_end_of_a_stop():
    run = Run().engage().stop().see(speed_is_believed=False).go(6)
    assert run.see(moving=False).time_to_settle() == 0


def test_a_unit_has_half_a_second_to_engage_unless_it_is_not_heard():
    run = Run(enabled=False).engage()
    assert run.go(0.49).outcome == ENGAGED
    assert run.go(0.02).outcome == ("fault", "unit-disabled", "The drive-by-wire unit did not engage.")
    assert Run(enabled=False).engage().see(problem=STALE).go(1).output.enabled


def test_commands_time_out():
    run = Run().engage()
    assert run.go(0.09, None).outcome == ENGAGED
    assert run.go(0.02, None).outcome == ("safe-stop", "command-timeout", "No command came for 100 ms.")
    late = Run().engage()
    late.supervisor.command(COAST, 1000.2)
    assert late.supervisor.changes[-1][:4] == (1000.2, State.ENGAGED, State.SAFE_STOP, Cause.COMMAND_TIMEOUT)


def test_a_commanded_gear_is_awaited_on_the_brake():
    def shifting():
        run = Run(commands_gear=True, in_drive=False, actual=Command(0, 0, 0.1), **STANDING)
        return run.engage().go(2.9, Command(1, 0, 0))

    run = shifting()
    assert (run.outcome, run.output.command) == (ENGAGED, (0, 0.35, 0.1))
    assert run.go(0.2).outcome == ("safe-stop", "wrong-gear", "The car did not go into its forward gear.")
    run = shifting().see(in_drive=True).go(0.05, Command(1, 0, 0))
    assert run.output.command.throttle > 0
    assert run.see(in_drive=False).go(PERIOD).outcome[2] == "The car left its forward gear."


def test_the_stop_begins_in_time_to_stand_within_the_distance():
    run = Run(limits=Limits(distance=125)).engage()  # A stop from 10 m/s is given 5 + 20 m.
    assert run.see(x=30 - 60, y=40 + 80).go(0.1).outcome == ENGAGED
    reason = "The car is 100 m from its start, and must stand within limits.distance, 125 m."
    assert run.see(y=120.1).go(PERIOD).outcome == ("safe-stop", "distance-cap", reason)


@pytest.mark.parametrize(
    ("later", "refusal"),
    [(None, ""), (STRAIGHT[:9], " The stopping path has 16 m of the 30 m that a stop needs.")],
)
def test_paths_must_keep_coming_once_they_have_begun(later, refusal):
    run = Run().engage().go(1).go(0.5, path=STRAIGHT)
    assert run.go(0.29, path=later).outcome == ENGAGED
    reason = "No usable stopping path came for 300 ms." + refusal
    assert run.go(0.02, path=later).outcome == ("safe-stop", "stop-path", reason)
    assert run.go(0.1, path=later).supervisor.paths_refused == (pytest.approx(29.5, abs=0.5) if later else 0)
    steering = run.see(y=40.49).go(0.5).output.command.steering
    assert steering == pytest.approx(math.atan(-0.01 * 2.7))


def test_a_bridge_whose_paths_are_all_bad_is_stopped():
    tight = [(30 + 4 * math.sin(step / 4), 44 - 4 * math.cos(step / 4)) for step in range(20)]
    assert Run(speed=2).engage().go(0.32, path=tight).outcome[1] == "stop-path"


@pytest.mark.parametrize("seen", [{"speed": 0.5}, {"speed": -1}, {"speed": 1, "slip_angle": math.pi}])
def test_the_wheel_is_left_alone_unless_the_car_rolls_forwards(seen):
    run = Run().engage().go(0.2, Command(0, 0, 0.1), STRAIGHT).stop()
    assert run.see(y=41, **seen).go(0.5).output.command.steering == 0.1
    assert run.see(speed=0.6, slip_angle=0).go(0.5).output.command.steering < 0


def test_with_no_path_a_stop_keeps_harder_braking_and_the_mean_steering():
    run = Run(actual=Command(0, 0.7, 0.1)).engage().go(2, Command(0, 0.7, 0.109)).stop().go(0.1)
    assert run.output.command == pytest.approx((0, 0.7, 0.109 - 0.009 / math.e), abs=1e-4)


@pytest.mark.parametrize(("seen", "angle"), [({}, 0.3), (BLIND, 0.08)])
def test_steering_in_a_stop_is_limited_for_the_fastest_that_the_car_may_be(seen, angle):
    run = Run(speed=45, actual=Command(0, 0, 0.3)).engage().stop().see(speed=1, **seen)
    assert run.go(1).output.command.steering == pytest.approx(angle)


def test_a_stand_is_believed_only_when_the_braking_must_have_ended():
    run = Run().engage().go(1).stop().see(**STANDING)
    assert (run.time_to_settle(), run.go(PERIOD).output.enabled) == (10 / 2.5 + 0.05, False)


def test_recent_throttle_lengthens_the_stop():
    run = Run(actual=Command(0.5, 0, 0), **STANDING).engage().go(4, Command(0.5, 0, 0)).stop()
    assert run.time_to_settle() == 2.5 * 4 * (1 - 1 / math.e) / 2.5 + 0.05


def test_a_car_that_is_seen_to_speed_up_in_the_stop_is_waited_for_but_not_sent_on():
    run = Run(speed=2).engage().stop().go(3).see(speed=-5).go(PERIOD)
    assert run.output.speed == 2
    assert run.see(speed=1).go(PERIOD).output.speed == 1
    assert run.see(**STANDING).time_to_settle() == 2


def test_a_blind_stop_has_a_margin_and_keeps_the_brake_on():
    run = Run().engage().stop().see(**BLIND)
    assert (run.time_to_settle(), run.go(PERIOD).output[:2]) == (5.05, ((0, 0.35, 0), True))
    assert run.outcome[0] == "safe-stop"


def test_braking_that_did_not_reach_the_bus_does_not_count():
    assert Run().engage().stop().see(**BLIND).go(3, is_heard=False).time_to_settle() == 5


@pytest.mark.parametrize("is_believed", [True, False])
def test_a_car_that_is_seen_to_move_is_given_up_after_20_s(is_believed):
    run = Run().engage().go(1).stop().see(speed_is_believed=is_believed)
    assert (run.time_to_settle(), run.go(PERIOD).output.enabled) == (20, True)
    assert run.outcome == ("fault", "stop-timeout", "The car did not stand after 20 s.")
    assert run.supervisor.changes[-1].time == pytest.approx(1021, abs=0.02)


def test_a_stand_that_a_weak_stop_cannot_vouch_for_is_no_fault():
    run = Run(rules=Rules(stop_deceleration=0.1)).engage().stop().see(**STANDING)
    assert (run.time_to_settle(), run.outcome[0], run.go(PERIOD).output.enabled) == (20, "safe-stop", True)


def test_after_a_lie_the_brake_is_held_for_as_long_as_any_stop():
    run = Run().engage().see(doubt=DOUBT, **BLIND).go(PERIOD)
    assert (run.time_to_settle(), run.outcome[0], run.go(PERIOD).output.enabled) == (20, "safe-stop", True)
