"""Solves the planner's problems with CasADi and IPOPT. Reads them as JSON, and prints the solutions.

Multiple shooting on SX graphs with exact derivatives. A solver is built once for each shape of problem, and
only IPOPT's own time is counted.
"""

from __future__ import annotations

import json
import math
import sys
from typing import Any

import casadi as ca

OPTIONS = {
    "print_time": False,
    "record_time": True,
    "ipopt.print_level": 0,
    "ipopt.sb": "yes",
    "ipopt.tol": 1e-4,
    "ipopt.acceptable_tol": 1e-2,
    "ipopt.acceptable_iter": 3,
    "ipopt.max_iter": 100,
    # The guess is good, so start near the end of the central path and leave the guess where it is.
    "ipopt.mu_init": 1e-4,
    "ipopt.bound_push": 1e-6,
    "ipopt.bound_frac": 1e-6,
}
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


def build(fixed: dict[str, Any], samples: tuple[int, ...]) -> tuple[ca.Function, ca.Function]:
    steps, dt, w, ego = fixed["steps"], fixed["dt"], fixed["weights"], fixed["egoHalfSize"]
    q1, q2 = fixed["barrier"]["q1"], fixed["barrier"]["q2"]
    states, controls = ca.SX.sym("x", 4, steps + 1), ca.SX.sym("u", 2, steps)
    reference = ca.SX.sym("reference", 3, steps + 1)
    road = ca.SX.sym("road", 6)
    centre, right, left, yaw_weight, lateral_limit, curvature_limit = ca.vertsplit(road)
    sizes = [ca.SX.sym("size", 2) for _ in samples]
    paths = [ca.SX.sym("path", 6, steps + 1) for _ in samples]

    cost, constraints = ca.SX(0), []
    for k in range(steps):
        (x, y, v, h), (a, r) = ca.vertsplit(states[:, k]), ca.vertsplit(controls[:, k])
        moved, course = (v + a * dt / 2) * dt, h + r * dt / 2
        step = ca.vertcat(x + moved * ca.cos(course), y + moved * ca.sin(course), v + a * dt, h + r * dt)
        constraints += [states[:, k + 1] - step, v * r / lateral_limit]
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
            ox, oy, oc, os, vx, vy = ca.vertsplit(path[:, k])
            for sample in range(count):
                time = ((sample + 0.5) / count - 0.5) * dt
                dx, dy = x - ox + (v * cos - vx) * time, y - oy + (v * sin - vy) * time
                turned = (cos * oc + sin * os, sin * oc - cos * os)
                gap = distance(dx * oc + dy * os, dy * oc - dx * os, *turned, ego, size)
                cost += barrier(fixed["minDistance"] - gap, q1, q2) / count

    unknowns = ca.vertcat(ca.vec(states), ca.vec(controls))
    given = ca.vertcat(ca.vec(reference), road, *sizes, *map(ca.vec, paths))
    problem = {"x": unknowns, "p": given, "f": cost, "g": ca.vertcat(*constraints)}
    return ca.nlpsol("peer", "ipopt", problem, OPTIONS), ca.Function("cost", [unknowns, given], [cost])


def flat(rows: list[list[float]]) -> list[float]:
    return [value for row in rows for value in row]


def main() -> None:
    fixed = json.load(sys.stdin)
    steps, solvers, solutions = fixed["steps"], {}, []
    for problem in fixed["problems"]:
        obstacles = sorted(problem["obstacles"], key=lambda obstacle: obstacle["samples"])
        shape = tuple(obstacle["samples"] for obstacle in obstacles)
        if shape not in solvers:
            solvers[shape] = build(fixed, shape)
        solver, cost = solvers[shape]
        limits, start = problem["limits"], problem["states"][0]
        guess = flat(problem["states"]) + flat(problem["controls"])
        given = flat(problem["reference"]) + problem["road"] + [limits["lateralAccel"], limits["curvature"]]
        given += flat([obstacle["halfSize"] for obstacle in obstacles])
        given += flat([flat(obstacle["path"]) for obstacle in obstacles])
        solution = solver(
            x0=guess,
            p=given,
            lbx=start
            + [-ca.inf, -ca.inf, 0, -ca.inf] * steps
            + [-limits["decel"], -limits["yawRate"]] * steps,
            ubx=start + [ca.inf] * 4 * steps + [limits["accel"], limits["yawRate"]] * steps,
            lbg=[0, 0, 0, 0, -1, -ca.inf, -ca.inf] * steps,
            ubg=[0, 0, 0, 0, 1, 0, 0] * steps,
        )
        stats = solver.stats()
        solutions.append(
            {
                "guessCost": float(cost(guess, given)),
                "controls": solution["x"].elements()[4 * (steps + 1) :],
                "milliseconds": 1000 * stats["t_wall_total"],
                "converged": stats["success"],
            }
        )
    print(json.dumps(solutions))


main()
