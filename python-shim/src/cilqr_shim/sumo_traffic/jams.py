"""Undoes deadlocks of SUMO's sublane model.

A vehicle stands where its lane ends, a little over the line. The one that has stopped behind it in the next
lane leaves it exactly the least gap, which SUMO finds too small to finish the lane change. Both then wait.
The head of a queue that is still stuck after that is removed, as SUMO's own teleporting would remove it.
"""

from __future__ import annotations

from typing import Sequence

import libsumo

STUCK = 3.0  # s
HOPELESS = 15.0  # s
AHEAD = 5.0  # m
CLOSER = 1.0  # m, in place of SUMO's least gap of 2.5
HOLD = 6.0  # s for which the follower does not close up
BLOCKING_FOLLOWERS = {1: 0b100, -1: 0b101}  # getNeighbors' mode, for a change to the left and to the right


def _is_hopeless(name: str) -> bool:
    """Whether it has long headed a queue, for want of a lane change that it needs or has begun."""
    if libsumo.vehicle.getWaitingTime(name) < HOPELESS:
        return False
    leader = libsumo.vehicle.getLeader(name, AHEAD)
    if leader and leader[1] < AHEAD:
        return False
    flags = libsumo.constants
    states = [libsumo.vehicle.getLaneChangeState(name, side)[0] for side in BLOCKING_FOLLOWERS]
    return any(
        state & flags.LCA_BLOCKED and state & (flags.LCA_STRATEGIC | flags.LCA_SUBLANE) for state in states
    )


def let_in(vehicles: Sequence[str]) -> None:
    for name in vehicles:
        if libsumo.vehicle.getWaitingTime(name) < STUCK:
            continue
        if _is_hopeless(name):
            libsumo.vehicle.remove(name)
            return  # It may be another's neighbour.
        for side, mode in BLOCKING_FOLLOWERS.items():
            state = libsumo.vehicle.getLaneChangeState(name, side)[0]
            if state & libsumo.constants.LCA_UNKNOWN or not state & libsumo.constants.LCA_STRATEGIC:
                continue
            for follower, gap in libsumo.vehicle.getNeighbors(name, mode):
                if libsumo.vehicle.getWaitingTime(follower) < STUCK:
                    continue
                if gap > -CLOSER and libsumo.vehicle.getMinGap(follower) > CLOSER:
                    libsumo.vehicle.setMinGap(follower, CLOSER)
                    libsumo.vehicle.slowDown(follower, 0, HOLD)
                elif gap <= 0:
                    # It is too close to let anyone in, so it had better drive on.
                    libsumo.vehicle.setParameter(follower, "laneChangeModel.lcCooperativeSpeed", "0")
