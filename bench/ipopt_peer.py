"""Solves the planner's problems with IPOPT and with Fatrop. Reads them as JSON, and prints the solutions.

Multiple shooting on CasADi's SX graphs with exact derivatives. A solver is built once for each shape of
problem, and only the CPU time of a solve is counted.
"""

from __future__ import annotations

import json
import math
import sys
from typing import Any

import casadi as ca

INTERIOR_POINT = {
    "print_level": 0,
    "tol": 1e-4,
    "acceptable_iter": 3,
    "max_iter": 100,
}
REPEATS = 2
STATE, STAGE = 4, 6  # unknowns
FAINTEST, STEEPEST = -10, 2
LANE_KNEE, WALKING_PACE, EDGE_MARGIN, EDGE_STEEPNESS = 0.4, 3, 0.2, 3
EDGE_LOOK_AHEAD = 0.3


def barrier(g: ca.SX, q1: float, q2: float) -> ca.SX:
    exponent = ca.fmin(ca.fmax(q2 * g, FAINTEST), STEEPEST)
    excess = ca.fmax(q2 * g - STEEPEST, 0)
    return q1 * (ca.exp(exponent) * (1 + excess + excess**2 / 2) - math.exp(FAINTEST))


def distance(x: ca.SX, y: ca.SX, cos: ca.SX, sin: ca.SX, ego: list[float], other: ca.SX) -> ca.SX:
    """Signed distance between two boxes, with the ego's pose in the other's frame and half sizes."""
    ahead, left = x * cos + y * sin, y * cos - x * sin
    c, s = ca.fabs(cos), ca.fabs(sin)
    separation = ca.mmax(
        ca.vertcat(
            ca.fabs(x) - other[0] - ego[0] * c - ego[1] * s,
            ca.fabs(y) - other[1] - ego[0] * s - ego[1] * c,
            ca.fabs(ahead) - ego[0] - other[0] * c - other[1] * s,
            ca.fabs(left) - ego[1] - other[0] * s - other[1] * c,
        )
    )

    def outside(px: ca.SX, py: ca.SX, half: Any) -> ca.SX:
        return ca.fmax(ca.fabs(px) - half[0], 0) ** 2 + ca.fmax(ca.fabs(py) - half[1], 0) ** 2

    # Apart, the nearest points include a corner of one box.
    squares = []
    for i, j in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
        a, b, p, q = i * ego[0], j * ego[1], i * other[0], j * other[1]
        squares.append(outside(x + a * cos - b * sin, y + a * sin + b * cos, other))
        squares.append(outside(ahead + p * cos + q * sin, left + q * cos - p * sin, ego))
    return ca.if_else(separation > 0, ca.sqrt(ca.mmin(ca.vertcat(*squares)) + 1e-18), separation)


def build(fixed: dict[str, Any], samples: tuple[int, ...]) -> dict[str, ca.SX]:
    """Unknowns and constraints are in the order of the stages, from which Fatrop reads the structure."""
    steps, dt, w, ego = fixed["steps"], fixed["dt"], fixed["weights"], fixed["egoHalfSize"]
    q1, q2 = fixed["barrier"]["q1"], fixed["barrier"]["q2"]
    states, controls = ca.SX.sym("x", 4, steps + 1), ca.SX.sym("u", 2, steps)
    reference = ca.SX.sym("reference", 3, steps + 1)
    road = ca.SX.sym("road", 5)
    centre, right, left, yaw_weight, curvature_limit = ca.vertsplit(road)
    sizes = [ca.SX.sym("size", 2) for _ in samples]
    paths = [ca.SX.sym("path", 7, steps + 1) for _ in samples]

    cost, constraints = ca.SX(0), []
    for k in range(steps):
        (x, y, v, h), (a, r) = ca.vertsplit(states[:, k]), ca.vertsplit(controls[:, k])
        moved, course = (v + a * dt / 2) * dt, h + r * dt / 2
        step = ca.vertcat(x + moved * ca.cos(course), y + moved * ca.sin(course), v + a * dt, h + r * dt)
        constraints += [states[:, k + 1] - step, v * r]
        constraints += [r - curvature_limit * v, -r - curvature_limit * v]
        cost += (w["accel"] * (a - reference[1, k]) ** 2 + yaw_weight * (r - reference[2, k]) ** 2) / 2

    for k in range(1, steps + 1):
        x, y, v, h = ca.vertsplit(states[:, k])
        wanted, cos, sin = reference[0, k], ca.cos(h), ca.sin(h)
        if k < steps:
            stretch = ca.sqrt(1 + ((y - centre) / LANE_KNEE) ** 2)
            cost += (w["speed"] * (v - wanted) ** 2 + w["drift"] * (wanted * h) ** 2) / 2
            cost += w["lane"] * ca.fmin(1, wanted / WALKING_PACE) * (y - centre) ** 2 / (1 + stretch)
        else:
            cost += (w["finalSpeed"] * (v - wanted) ** 2 + w["finalHeading"] * h**2) / 2
        for side, beyond in ((1, y - left), (-1, right - y)):
            for end in (ego[0] + EDGE_LOOK_AHEAD * states[2, 0], -ego[0]):
                corner = beyond + ego[1] * cos + side * end * sin
                cost += barrier(corner + EDGE_MARGIN, q1, EDGE_STEEPNESS * q2)
        for count, size, path in zip(samples, sizes, paths):
            ox, oy, oc, os, vx, vy, in_reach = ca.vertsplit(path[:, k])
            for sample in range(count):
                time = ((sample + 0.5) / count - 0.5) * dt
                dx, dy = x - ox + (v * cos - vx) * time, y - oy + (v * sin - vy) * time
                turned = (cos * oc + sin * os, sin * oc - cos * os)
                gap = distance(dx * oc + dy * os, dy * oc - dx * os, *turned, ego, size)
                cost += in_reach * barrier(fixed["minDistance"] - gap, q1, q2) / count

    unknowns = ca.vertcat(ca.vec(ca.vertcat(states[:, :-1], controls)), states[:, -1])
    given = ca.vertcat(ca.vec(reference), road, *sizes, *map(ca.vec, paths))
    return {"x": unknowns, "p": given, "f": cost, "g": ca.vertcat(*constraints)}


def solvers_for(problem: dict[str, ca.SX], steps: int) -> dict[str, ca.Function]:
    shared = {"print_time": False, "record_time": True}
    # Start near the end of the central path, and leave the guess where it is.
    start = {"mu_init": 1e-4, "bound_push": 1e-6, "bound_frac": 1e-6}
    ipopt = {"ipopt": {**INTERIOR_POINT, **start, "acceptable_tol": 1e-2, "sb": "yes"}}
    fatrop = {
        "fatrop": {**INTERIOR_POINT, **start, "tol_acceptable": 1e-2},
        "structure_detection": "auto",
        "equality": ([True] * STATE + [False] * 3) * steps,
    }
    return {
        "IPOPT": ca.nlpsol("peer", "ipopt", problem, {**shared, **ipopt}),
        "Fatrop": ca.nlpsol("peer", "fatrop", problem, {**shared, **fatrop}),
    }


def flat(rows: list[list[float]]) -> list[float]:
    return [value for row in rows for value in row]


def arguments_of(problem: dict[str, Any], obstacles: list[dict[str, Any]]) -> dict[str, list[float]]:
    limits, states, controls = problem["limits"], problem["states"], problem["controls"]
    steps, free = len(controls), ca.inf

    def by_stage(states: list[list[float]], controls: list[list[float]]) -> list[float]:
        return flat([state + control for state, control in zip(states, [*controls, []])])

    given = flat(problem["reference"]) + problem["road"] + [limits["curvature"]]
    given += flat([obstacle["halfSize"] for obstacle in obstacles])
    given += flat([flat(obstacle["path"]) for obstacle in obstacles])
    lowest, highest = [-limits["decel"], -limits["yawRate"]], [limits["accel"], limits["yawRate"]]
    return {
        "x0": by_stage(states, controls),
        "p": given,
        "lbx": by_stage([states[0]] + [[-free, -free, 0, -free]] * steps, [lowest] * steps),
        "ubx": by_stage([states[0]] + [[free] * STATE] * steps, [highest] * steps),
        "lbg": flat([[0, 0, 0, 0, -most, -free, -free] for most in problem["lateralLimits"]]),
        "ubg": flat([[0, 0, 0, 0, most, 0, 0] for most in problem["lateralLimits"]]),
    }


def solve(solver: ca.Function, arguments: dict[str, list[float]]) -> dict[str, Any]:
    solution, stats = solver(**arguments), solver.stats()
    unknowns = solution["x"].elements()
    evaluating = sum(value for key, value in stats.items() if key.startswith("t_proc_nlp_"))
    return {
        "controls": [unknowns[at : at + 2] for at in range(STATE, len(unknowns), STAGE)],
        "cost": float(solution["f"]),
        "milliseconds": 1000 * stats["t_proc_total"],
        "ownMilliseconds": 1000 * (stats["t_proc_total"] - evaluating),
        "iterations": stats["n_call_nlp_hess_l"],
        "converged": stats["success"],
    }


def main() -> None:
    fixed = json.load(sys.stdin)
    built, answers = {}, []
    for problem in fixed["problems"]:
        obstacles = sorted(problem["obstacles"], key=lambda obstacle: obstacle["samples"])
        shape = tuple(obstacle["samples"] for obstacle in obstacles)
        if shape not in built:
            graph = build(fixed, shape)
            cost = ca.Function("cost", [graph["x"], graph["p"]], [graph["f"]])
            built[shape] = cost, solvers_for(graph, fixed["steps"])
        cost, solvers = built[shape]
        arguments = arguments_of(problem, obstacles)
        solutions = {
            name: min(
                (solve(solver, arguments) for _ in range(REPEATS)), key=lambda each: each["milliseconds"]
            )
            for name, solver in solvers.items()
        }
        answers.append({"guessCost": float(cost(arguments["x0"], arguments["p"])), "solutions": solutions})
    print(json.dumps(answers))


main()
