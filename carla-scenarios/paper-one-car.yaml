# yaml-language-server: $schema=../docs/scenario.schema.json
version: 1
name: paper-one-car
description: >-
  The first scenario of arXiv 2202.08400, Table I. A slow car cuts in 15 m ahead; braking at 4 m/s² would
  need 17.5 m.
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
config: { limits: { emergencyDecel: 4 } }
