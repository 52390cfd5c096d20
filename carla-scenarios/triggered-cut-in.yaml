# yaml-language-server: $schema=../docs/scenario.schema.json
version: 1
name: triggered-cut-in
description: A car cuts in when the ego is 4 s from reaching it, and brakes once it is in the lane.
duration: 15
road: { lanes: 3, laneWidth: 3.5 }
ego: { lane: 2, speed: 100 km/h }
traffic:
  - id: cutter
    lane: 1
    ahead: 60
    speed: 70 km/h
    events:
      - { id: cut-in, when: { ttcBelow: 4 }, changeLane: { to: 2, duration: 2.5 } }
      - { after: cut-in, delay: 0.5, changeSpeed: { to: 50 km/h, rate: 2 } }
