"""Types and road coordinates for a driver of carla-cilqr-bridge. docs/driver-reference.md has the contract.

A file run by `--driver mine.py` can import this with nothing installed. It needs only Python 3.8.
Units are SI and radians, and a position is the centre of a box.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from typing import Any, Dict, Literal, Mapping, Sequence, TypedDict, Union

ActorKind = Literal["vehicle", "pedestrian", "object"]
Intent = Literal["keep", "change", "cross", "return", "brake"]
PlanStatus = Literal["safe", "tight", "emergency", "unsafe", "unchecked"]
Settings = Dict[str, Any]
"""Nested as in docs/settings.md: `settings["limits"]["decel"]`."""


class Point(TypedDict):
    x: float
    y: float


class Size(TypedDict):
    length: float
    width: float


class LinePose(Point):
    heading: float
    curvature: float
    """Of the line itself, 1/m, positive to the left."""


class Arc(LinePose):
    """A piece of constant curvature that starts at `s` and lasts until the next piece."""

    s: float


class RoadPosition(TypedDict):
    """A place in road coordinates, with the line's heading and curvature there."""

    s: float
    offset: float
    """To the left of the line."""
    heading: float
    curvature: float


class LineData(TypedDict):
    arcs: list[Arc]


class LaneShape(TypedDict):
    """Offsets of a lane's borders from the reference line, linear between the stations."""

    stations: list[float]
    right: list[float]
    left: list[float]


class LaneData(TypedDict):
    shape: LaneShape


Interval = TypedDict("Interval", {"from": float, "to": float})


class _WithJunctions(TypedDict, total=False):
    junctions: list[Interval]
    """The stretches of s ahead that lie in a junction."""


class RoadData(_WithJunctions):
    line: LineData
    lanes: list[LaneData]
    end: float | None
    """The s of a dead end."""


class RoutePoint(Arc):
    lane: int


class Gate(TypedDict):
    """By `s` the ego must be in one of the lanes `first` to `last`."""

    s: float
    first: int
    last: int


class Route(TypedDict):
    points: list[RoutePoint]
    gates: list[Gate]


class GoalPlace(Point, Gate):
    stretch: Interval
    """Of s, in which the ego's centre is at the goal."""


class Goal(TypedDict, total=False):
    """All that is given must hold at one moment."""

    place: GoalPlace
    time: Interval
    speed: Interval
    heading: Interval


class PedalMap(TypedDict):
    pedals: list[float]
    speeds: list[float]
    accelerations: list[list[float]]
    """A row for each pedal position, a column for each speed."""
    lag: float


class SteeringMap(TypedDict):
    speeds: list[float]
    gains: list[float]
    """Angle of the front wheels per unit of steer at each speed."""
    lag: float
    rate: float


class Profile(TypedDict):
    """How the car answers its pedals and steering; see docs/vehicle.md."""

    version: int
    name: str
    throttle: PedalMap
    brake: PedalMap
    steering: SteeringMap
    wheelbase: float
    understeer: float
    rearCompliance: float
    loadTransfer: float
    lag: float


class _WithGoal(TypedDict, total=False):
    goal: Goal


class Task(_WithGoal):
    speed: float
    lane: int
    """The lane to keep, as an index into the road's lanes. 0 is the rightmost."""
    size: Size
    road: RoadData
    route: Route
    profile: Profile | None
    settings: Settings


class Actor(Point, Size):
    id: str
    kind: ActorKind
    heading: float
    vx: float
    vy: float


class Ego(Actor):
    yawRate: float
    acceleration: float


class Horizon(TypedDict):
    """Steps 0 to `steps` lie at `startTime + k * dt`."""

    startTime: float
    dt: float
    steps: int


class Forecast(TypedDict):
    """Element k of each list belongs to step k of the horizon."""

    x: list[float]
    y: list[float]
    heading: list[float]
    varianceX: list[float]
    varianceY: list[float]
    covarianceXY: list[float]
    s: list[float]
    offset: list[float]
    headingToRoad: list[float]


class Future(Forecast):
    """One thing that an actor might do."""

    intent: Intent
    weight: float
    """Its probability."""


class _Weighed(TypedDict, total=False):
    intent: Intent
    weight: float
    alternatives: list[Future]
    """The actor's other futures, the likelier first."""


class Prediction(Size, Forecast, _Weighed):
    """An actor with its likeliest future. Without a weight, that is taken as certain."""

    id: str
    kind: ActorKind


class Situation(TypedDict):
    time: float
    ego: Ego
    s: float
    actors: list[Actor]
    horizon: Horizon
    start: list[float]
    """Where the ego will be at the horizon's start: x, y, speed, heading."""
    predictions: list[Prediction]


class Ending(TypedDict):
    time: float
    verdict: Literal["pass", "fail", "error"] | None


class Branch(TypedDict):
    """How the ego would get out of the way, should one actor not do what is likeliest."""

    actor: str
    intent: Intent
    weight: float
    fork: int
    """The step of the plan at which it leaves it."""
    states: Sequence[Sequence[float]]
    """From the fork on, at the plan's dt."""


class _Recorded(TypedDict, total=False):
    status: PlanStatus
    cost: float
    iterations: int
    branches: Sequence[Branch]


class Motion(_Recorded):
    acceleration: float
    yawRate: float


class Pedals(_Recorded):
    throttle: float
    brake: float
    steer: float


class _TrajectoryOptions(_Recorded, total=False):
    startTime: float
    dt: float
    controls: Sequence[Sequence[float]]
    """Acceleration and yaw rate from each state to the next."""


class Trajectory(_TrajectoryOptions):
    states: Sequence[Sequence[float]]
    """x, y, speed and heading at `startTime + k * dt`."""


Answer = Union[Motion, Pedals, Trajectory]

_SEARCH_SPACING = 10.0  # m between the samples of a search without a hint


class ReferenceLine:
    """The curve that road coordinates are measured from. It runs on straight beyond both ends."""

    def __init__(self, line: LineData) -> None:
        self.arcs = line["arcs"]
        self._starts = [arc["s"] for arc in self.arcs]
        self._lead_in = self.arcs[0].copy()
        self._lead_in["curvature"] = 0.0

    def pose_at(self, s: float, offset: float = 0.0) -> LinePose:
        arc = self._arc_at(s)
        distance = s - arc["s"]
        half = arc["curvature"] * distance / 2
        chord = distance if half == 0 else distance * math.sin(half) / half
        heading = arc["heading"] + 2 * half
        return {
            "x": arc["x"] + chord * math.cos(arc["heading"] + half) - offset * math.sin(heading),
            "y": arc["y"] + chord * math.sin(arc["heading"] + half) + offset * math.cos(heading),
            "heading": heading,
            "curvature": arc["curvature"],
        }

    def curvature_at(self, s: float) -> float:
        return self._arc_at(s)["curvature"]

    def project(self, point: Point | Sequence[float], near: float | None = None) -> RoadPosition:
        """The foot of the perpendicular from anything with "x" and "y", or from a row that begins x, y.

        `near`, an earlier s, is fast and picks the lap where a road loops.
        """
        x, y = (point["x"], point["y"]) if isinstance(point, Mapping) else (point[0], point[1])
        s = self._nearest_sample(x, y) if near is None else near
        for attempt in range(21):
            pose = self.pose_at(s)
            cos, sin, curvature = math.cos(pose["heading"]), math.sin(pose["heading"]), pose["curvature"]
            along = (x - pose["x"]) * cos + (y - pose["y"]) * sin
            offset = (y - pose["y"]) * cos - (x - pose["x"]) * sin
            if abs(along) < 1e-7 or attempt == 20:
                break
            # Exact on the present arc; the clamp keeps a far point from being thrown round a tight bend.
            turn = max(-1.0, min(1.0, math.atan2(along * curvature, 1 - offset * curvature)))
            s += along if curvature == 0 else turn / curvature
        return {"s": s, "offset": offset, "heading": pose["heading"], "curvature": curvature}

    def _arc_at(self, s: float) -> Arc:
        index = bisect_right(self._starts, s)
        return self.arcs[index - 1] if index else self._lead_in

    def _nearest_sample(self, x: float, y: float) -> float:
        def squared(s: float) -> float:
            pose = self.pose_at(s)
            return (pose["x"] - x) ** 2 + (pose["y"] - y) ** 2

        first, last = self._starts[0], self._starts[-1]
        count = math.ceil((last - first) / _SEARCH_SPACING) + 1
        return min((first + index * _SEARCH_SPACING for index in range(count)), key=squared)


def _interpolate(knots: list[float], values: list[float], x: float) -> float:
    i = max(bisect_right(knots, x) - 1, 0)
    if x <= knots[i] or i == len(knots) - 1:
        return values[i]
    return values[i] + (values[i + 1] - values[i]) * ((x - knots[i]) / (knots[i + 1] - knots[i]))


class Lane:
    """One lane's offsets over the whole road. Where it has not begun or has ended, its width is zero."""

    def __init__(self, lane: LaneData) -> None:
        self.shape = lane["shape"]

    def right(self, s: float) -> float:
        return _interpolate(self.shape["stations"], self.shape["right"], s)

    def left(self, s: float) -> float:
        return _interpolate(self.shape["stations"], self.shape["left"], s)

    def centre(self, s: float) -> float:
        return (self.right(s) + self.left(s)) / 2

    def width(self, s: float) -> float:
        return self.left(s) - self.right(s)

    def slope(self, s: float) -> float:
        """Of the centre, against the reference line."""
        return self.centre(s + 0.5) - self.centre(s - 0.5)

    def narrows_at(self, start: float, end: float, width: float) -> float:
        """The first s from `start` on at which the lane is narrower than `width`; inf if not before `end`."""
        stations, right, left = self.shape["stations"], self.shape["right"], self.shape["left"]
        if self.width(start) < width:
            return start
        for i in range(max(bisect_right(stations, start), 1), len(stations)):
            if stations[i - 1] >= end:
                break
            before, after = left[i - 1] - right[i - 1], left[i] - right[i]
            if after < width:
                return stations[i - 1] + (stations[i] - stations[i - 1]) * (before - width) / (before - after)
        return math.inf


class Road:
    """`Road(task["road"])`: lanes side by side from right to left, all in the ego's direction of travel."""

    def __init__(self, road: RoadData) -> None:
        self.line = ReferenceLine(road["line"])
        self.lanes = [Lane(lane) for lane in road["lanes"]]
        self.end = math.inf if road["end"] is None else road["end"]

    def right_edge(self, s: float) -> float:
        return self.lanes[0].right(s)

    def left_edge(self, s: float) -> float:
        return self.lanes[-1].left(s)

    def lane_at(self, s: float, offset: float) -> int:
        """Index of the lane that holds a place, or of the nearest one that has any width there."""
        nearest = 0
        for index, lane in enumerate(self.lanes):
            if lane.width(s) > 0:
                nearest = index
                if offset < lane.left(s):
                    break
        return nearest
