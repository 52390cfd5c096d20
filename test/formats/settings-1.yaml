version: 1
road: { friction: 0.7 }
planner: { keepLane: true }
criteria: { minClearance: 0.4 }
