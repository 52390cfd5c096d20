"""One run: the ego, the traffic around it, and the frames that describe them."""

from __future__ import annotations

import time
from typing import NamedTuple, Sequence

import carla

from ..link.messages import ProtocolError, RequestError, pack_table
from .actors import ActorRegistry
from .catalogue import Catalogue
from .clock import Clock, OwnClock
from .collisions import Collisions
from .crowd import Crowd, ordinary_cars
from .display import draw_plan, follow
from .ego import Ego
from .footprint import Footprint
from .handedness import Body, Command, Pose, command_of, to_transform
from .physics import describe_physics, read_physics
from .server import Server
from .sole_control import SoleControl
from .terrain import Terrain
from .traffic import Arrival, Traffic
from .traffic_manager import Autopilot, Management, TrafficManager
from .tyres import Tyres
from .warm_up import DROP, Cruise, settle, spin_up

EGO_ROLE = "hero"  # large maps stream their tiles around this role
MARK = 1e-3  # of steer, by which the bridge's first command differs from whatever came before
REACTION = 0.1  # s in which another client would answer a frame


class Script(NamedTuple):
    """The scripted traffic at the end of a tick."""

    arrivals: Sequence[Arrival]
    rows: Sequence[tuple[float, ...]]
    vacancies: Sequence[tuple[float, ...]]  # for the Traffic Manager's vehicles


class Stage(NamedTuple):
    server: Server
    clock: Clock
    footprint: Footprint
    catalogue: Catalogue
    terrain: Terrain


def spawn_ego(stage: Stage, blueprint: str, ground: Pose) -> Ego:
    lifted = to_transform(ground._replace(z=ground.z + DROP), Body())
    spawn = carla.command.SpawnActor(stage.catalogue.blueprint(blueprint, EGO_ROLE), lifted)
    (response,) = stage.server.client.apply_batch_sync([spawn])
    if response.error:
        raise RequestError(
            f"CARLA could not spawn the ego at x = {ground.x:.1f}, y = {ground.y:.1f}: {response.error}. "
            "Clear that place, or start somewhere else."
        )
    stage.footprint.actors.add(response.actor_id)
    return Ego(stage.server.world.get_actor(response.actor_id))


class Run:
    def __init__(self, stage: Stage, ego: Ego, *, spectator: bool) -> None:
        self._server, self._clock, footprint, catalogue, self._terrain = stage
        world = self._server.world
        self._ego = ego
        self._catalogue = catalogue
        self._tyres: Tyres | None = None
        self.pose = Pose(0.0, 0.0, 0.0, 0.0)
        self._has_started = False
        self._footprint = footprint
        self._crowd: Crowd | None = None
        self._manager: TrafficManager | None = None
        self._autopilot: Autopilot | None = None
        self._sole_control: SoleControl | None = None
        self._traffic = Traffic(catalogue, self._terrain)
        self._actors = ActorRegistry(world, ego.id, self._traffic.key_of)
        self._spectator: int | None = world.get_spectator().id if spectator else None
        blueprint = catalogue.blueprint("sensor.other.collision", footprint.mark)
        footprint.sensor = world.spawn_actor(blueprint, carla.Transform(), attach_to=ego.vehicle)
        footprint.actors.add(footprint.sensor.id)
        self._collisions = Collisions(footprint.sensor)

    def settle(self, ground: Pose) -> None:
        self.pose = settle(self._server, self._clock, self._ego, ground)

    def fit_out(self, friction: float) -> dict[str, object]:
        """Reads the ego's physics, once, and notes that its tyres must change unless the road is dry."""
        physics = read_physics(self._ego.vehicle)
        # Strictly an offset from the engine's own estimate, which is within centimetres of the origin.
        self._ego.mass_centre = physics.center_of_mass.x
        if friction != 1:
            self._tyres = Tyres(self._server, self._catalogue, self._ego.vehicle, friction)
        return {"name": self._ego.vehicle.type_id, **describe_physics(physics)}

    def keep_tyres(self) -> None:
        """For after the last spawn and before the spin-up. From then on, each newcomer prompts a check."""
        if self._tyres is not None:
            self._tyres.fit(self.pose)

    def launch(self, cruise: Cruise, script: Script, management: Management | None) -> dict[str, object]:
        if management:
            self._manage(management)
        with self._server.loading():
            self._server.apply(self._traffic.admit(script.arrivals, self.pose))
        self.keep_tyres()
        commands = spin_up(self._server, self._clock, self._ego, self.pose, cruise)
        return self._first_frame(commands, script._replace(arrivals=()))

    def take_over(self, script: Script, management: Management | None) -> dict[str, object]:
        snapshot = self._server.world.get_snapshot()
        self.pose = self._ego.pose_in(snapshot)
        self._actors.register(snapshot)  # before time zero, since a crowd takes longer than a command may
        if management:
            self._manage(management)
        # Another controller shows by replacing this command, once it has seen a frame.
        self._sole_control = SoleControl(self._ego.vehicle)
        held = command_of(self._ego.vehicle.get_control())
        self._server.apply(
            [self._drive(held._replace(steer=held.steer + (MARK if held.steer < 0 else -MARK)))]
        )
        self.pose = self._ego.pose_in(self._clock.advance())
        time.sleep(REACTION)
        return self._first_frame([], script)

    def step(self, command: Command, script: Script, plan: Sequence[tuple[float, ...]]) -> dict[str, object]:
        if not self._has_started:
            raise ProtocolError("launch must come first")
        if plan:
            draw_plan(self._server.world, self._terrain, plan, self.pose.z, 1.5 * self._clock.dt)
        self._send([] if self._autopilot else [self._drive(command)], script)
        return self._frame(self._clock.advance())

    def hold_gear(self, gear: int) -> None:
        """From the next step on. With 0 the gearbox chooses."""
        self._ego.held_gear = gear

    def _drive(self, command: Command) -> object:
        if self._sole_control:
            self._sole_control.sent(command)
        return self._ego.drive(command)

    def _manage(self, management: Management) -> None:
        server, ego = self._server, self._ego.vehicle
        manager = self._manager = TrafficManager(server, management.seed)
        self._autopilot = management.autopilot
        self._footprint.stop_traffic_manager = manager.close
        self._traffic.gliding_step = self._clock.dt
        if management.crowd:
            cars = ordinary_cars(server.world, but=ego.type_id)
            self._crowd = Crowd(
                server, self._catalogue, self._terrain, manager, cars, management, self._actors.show_managed
            )
            self._crowd.recruit(self.pose)

    def _contacts(self) -> list[object]:
        timed = ((self._clock.time_of(hit.frame, hit.elapsed), hit) for hit in self._collisions.drain())
        return [{"time": at, "id": hit.other, "blueprint": hit.blueprint} for at, hit in timed if at >= 0]

    def _first_frame(self, commands: list[object], script: Script) -> dict[str, object]:
        if self._manager and self._autopilot:
            self._manager.drive_ego(self._ego.vehicle, self._autopilot, self._terrain, self.pose.z)
        with self._server.loading():
            self._send(commands, script)
        snapshot = self._clock.advance()
        self._clock.start(snapshot)
        self._has_started = True
        return self._frame(snapshot)

    def _send(self, commands: list[object], script: Script) -> None:
        if script.arrivals:
            commands += self._traffic.admit(script.arrivals, self.pose)
        commands += self._traffic.move(script.rows)
        if self._spectator is not None:
            commands.append(follow(self._spectator, self.pose))
        self._server.apply(commands)
        if self._crowd:
            self._crowd.step(script.vacancies, self.pose, self._clock.dt)
        if script.arrivals:
            self._clock.wait_until(self._traffic.is_placed_in)

    def _frame(self, snapshot: carla.WorldSnapshot) -> dict[str, object]:
        now = self._clock.time_of(snapshot.frame, snapshot.timestamp.elapsed_seconds)
        self.pose = self._ego.pose_in(snapshot)
        states = self._actors.register(snapshot)
        newcomers = self._actors.take_newcomers()
        if newcomers and self._tyres is not None:
            self._tyres.check()
        ego = self._ego.describe(snapshot)
        if self._sole_control and not self._autopilot:
            self._sole_control.check(now, ego)
        # Another client's tick may come before the batch, and so show the scripted traffic a step behind.
        placed = self._traffic.placed if isinstance(self._clock, OwnClock) else {}
        return {
            "time": now,
            "ego": ego,
            "autopilot": command_of(self._ego.vehicle.get_control())._asdict() if self._autopilot else None,
            "appeared": newcomers,
            "actors": pack_table(self._actors.rows(states, now, self.pose, placed)),
            "contacts": self._contacts(),
        }
