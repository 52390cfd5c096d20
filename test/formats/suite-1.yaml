version: 1
name: stored
grid:
  speed: [10, 15]
scenario:
  duration: 1
  road: { lanes: 1, laneWidth: 4 }
  ego: { lane: 1, speed: $speed }
  traffic:
    - { id: lead, lane: 1, ahead: "${ 4 * $speed }", speed: 10 }
config:
  criteria: { minClearance: 0.3 }
