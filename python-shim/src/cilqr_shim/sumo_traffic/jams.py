"""Undoes a deadlock of SUMO's sublane model.

A vehicle stands where its lane ends, a little over the line. The one that has stopped behind it in the next
lane leaves it exactly the least gap, which SUMO finds too small to finish the lane change. Both then wait.
"""

from __future__ import annotations

from typing import Sequence

import libsumo

STUCK = 3.0  # s
CLOSER = 1.0  # m, in place of SUMO's least gap of 2.5
HOLD = 6.0  # s for which the follower does not close up
BLOCKING_FOLLOWERS = {1: 0b100, -1: 0b101}  # getNeighbors' mode, for a change to the left and to the right


def let_in(vehicles: Sequence[str]) -> None:
    for name in vehicles:
        if libsumo.vehicle.getWaitingTime(name) < STUCK:
            continue
        for side, mode in BLOCKING_FOLLOWERS.items():
            state = libsumo.vehicle.getLaneChangeState(name, side)[0]
            if state & libsumo.constants.LCA_UNKNOWN or not state & libsumo.constants.LCA_STRATEGIC:
                continue
            for follower, gap in libsumo.vehicle.getNeighbors(name, mode):
                is_waiting = libsumo.vehicle.getWaitingTime(follower) >= STUCK
                if is_waiting and gap > -CLOSER and libsumo.vehicle.getMinGap(follower) > CLOSER:
                    libsumo.vehicle.setMinGap(follower, CLOSER)
                    libsumo.vehicle.slowDown(follower, 0, HOLD)
