"""Judges CommonRoad solutions with commonroad-io and the drivability checker. It speaks JSON lines.

A problem is solved if the goal is reached, with no contact and on the lanelets until then. Nothing here comes
from the bridge but the solution's file.
"""

import json
import logging
import sys
import warnings

import numpy as np
import shapely
from commonroad.common.file_reader import CommonRoadFileReader
from commonroad.common.solution import CommonRoadSolutionReader
from commonroad.geometry.shape import ShapeGroup
from commonroad_dc import pycrcc
from commonroad_dc.boundary.boundary import create_road_boundary_obstacle
from commonroad_dc.collision.collision_detection.pycrcc_collision_dispatch import (
    create_collision_checker,
    create_collision_object,
)
from commonroad_dc.feasibility import solution_checker
from commonroad_dc.feasibility.vehicle_dynamics import VehicleDynamics

SAME_PLACE = 0.1  # m
CRACK = 0.01  # m to each side; a file may leave hairlines between lanelets that meet


def drop_recorded_ego(scenario, start):
    """No solution could begin clear of an obstacle that is the ego's own recording."""
    for obstacle in list(scenario.dynamic_obstacles):
        state = obstacle.initial_state
        is_exact = isinstance(state.position, np.ndarray) and state.time_step == start.time_step
        if is_exact and np.linalg.norm(state.position - start.position) < SAME_PLACE:
            scenario.remove_obstacle(obstacle)


def box_at(shape, state):
    return pycrcc.RectOBB(shape.length / 2, shape.width / 2, state.orientation, *state.position)


def first_contact(scenario, shape, states):
    checker = create_collision_checker(scenario)
    for state in states:
        box = box_at(shape, state)
        if not checker.time_slice(state.time_step).collide(box):
            continue
        for obstacle in scenario.obstacles:
            occupancy = obstacle.occupancy_at_time(state.time_step)
            if occupancy and create_collision_object(occupancy.shape).collide(box):
                return state, f"with {obstacle.obstacle_id}, {side_of(state, occupancy.shape)}"
        return state, "with an obstacle"
    return None


def side_of(state, shape):
    x, y = np.array(outline_of(shape).centroid.coords[0]) - state.position
    return "behind" if x * np.cos(state.orientation) + y * np.sin(state.orientation) < 0 else "ahead"


def first_departure(scenario, shape, states):
    """By the checker's road boundary, and by the lane ends that it leaves open, once the body is inside."""
    lanelets = [shapely.make_valid(each.polygon.shapely_object) for each in scenario.lanelet_network.lanelets]
    road = shapely.union_all([each.buffer(CRACK) for each in lanelets])
    boundary = create_road_boundary_obstacle(scenario, return_scenario_obstacle=False)
    has_entered = False
    for state in states:
        is_inside = road.contains(
            shape.rotate_translate_local(state.position, state.orientation).shapely_object
        )
        if boundary.collide(box_at(shape, state)) or (has_entered and not is_inside):
            return state
        has_entered |= is_inside
    return None


def outline_of(shape):
    if isinstance(shape, ShapeGroup):
        return shapely.GeometryCollection([outline_of(part) for part in shape.shapes])
    return shape.shapely_object


def why_missed(goal, states, dt):
    """Against the first goal state."""
    wanted = goal.state_list[0]
    window = wanted.time_step
    placed = wanted.has_value("position")
    inside = [state for state in states if not placed or wanted.position.contains_point(state.position)]
    in_time = [state for state in inside if window.contains(state.time_step)]
    if in_time:
        for name in ("velocity", "orientation"):
            if not wanted.has_value(name):
                continue
            interval, values = getattr(wanted, name), [getattr(state, name) for state in in_time]
            if not any(interval.contains(value) for value in values):
                ranges = (
                    f"{min(values):.2f} to {max(values):.2f} for {interval.start:.2f} to {interval.end:.2f}"
                )
                return f"wrong {name}", ranges
        return "wrong velocity", "never together with the orientation"
    if states[-1].time_step < window.start:
        return "run ended early", f"at {states[-1].time_step * dt:.1f} s"
    if inside:
        times = f"there from {inside[0].time_step * dt:.1f} to {inside[-1].time_step * dt:.1f} s"
        return "early" if inside[0].time_step < window.start else "late", times
    outline = outline_of(wanted.position)
    gaps = [outline.distance(shapely.Point(state.position)) for state in states]
    nearest = states[int(np.argmin(gaps))]
    return "never there", f"{min(gaps):.1f} m from it at {nearest.time_step * dt:.1f} s"


def judge(scenario_file, solution_file, feasibility):
    scenario, problems = CommonRoadFileReader(scenario_file).open()
    solution = CommonRoadSolutionReader.open(solution_file)
    [answer] = solution.planning_problem_solutions
    problem = problems.planning_problem_dict[answer.planning_problem_id]
    solution_checker.starts_at_correct_state(solution, problems)
    drop_recorded_ego(scenario, problem.initial_state)

    states = answer.trajectory.state_list
    arrival = next((i for i, state in enumerate(states) if problem.goal.is_reached(state)), None)
    verdict = {
        "reachedAt": None
        if arrival is None
        else (states[arrival].time_step - states[0].time_step) * scenario.dt
    }
    if feasibility:
        results = solution_checker.solution_feasible(solution, scenario.dt, problems)
        verdict["feasible"] = bool(results[answer.planning_problem_id][0])
    if not problem.goal.state_list:
        return {**verdict, "cause": "no goal in the file"}

    last = max(goal.time_step.end for goal in problem.goal.state_list)
    judged = (
        [state for state in states if state.time_step <= last] if arrival is None else states[: arrival + 1]
    )
    shape = VehicleDynamics.from_model(answer.vehicle_model, answer.vehicle_type).shape
    contact = first_contact(scenario, shape, judged)
    departure = first_departure(scenario, shape, judged)
    if contact and not (departure and departure.time_step < contact[0].time_step):
        return {
            **verdict,
            "cause": "contact",
            "detail": f"{contact[1]}, at {contact[0].time_step * scenario.dt:.1f} s",
        }
    if departure:
        cause = "starts off the lanelets" if departure is states[0] else "off the lanelets"
        return {**verdict, "cause": cause, "detail": f"at {departure.time_step * scenario.dt:.1f} s"}
    if arrival is None:
        cause, detail = why_missed(problem.goal, states, scenario.dt)
        return {**verdict, "cause": cause, "detail": detail}
    return verdict


def main():
    warnings.simplefilter("ignore")
    logging.disable(logging.WARNING)
    replies, sys.stdout = sys.stdout, sys.stderr
    for line in sys.stdin:
        try:
            reply = judge(*json.loads(line))
        except Exception as error:  # One file that the tools cannot take must not end the sweep.
            reply = {"cause": "not judged", "detail": f"{type(error).__name__}: {error}"[:200]}
        print(json.dumps(reply), file=replies, flush=True)


if __name__ == "__main__":
    main()
