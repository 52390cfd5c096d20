# yaml-language-server: $schema=../docs/scenario.schema.json
version: 1
name: paper-three-cars
description: >-
  The second scenario of arXiv 2202.08400, Table I. A slow car cuts in too close for braking alone, while
  both neighbouring lanes are taken.
duration: 8
road: { lanes: 3, laneWidth: 4 }
ego: { lane: 2, speed: 20 }
traffic:
  - id: tv1
    lane: 1
    offset: 2 # on the lane line, 2 m to the right of the ego
    ahead: 15
    speed: 10
    events:
      - { at: 0, changeLane: { to: 2, duration: 2 } }
  - { id: tv2, lane: 3, ahead: 0, speed: 10 }
  - { id: tv3, lane: 1, ahead: -10, speed: 12 }
config: { limits: { emergencyDecel: 4 } }
