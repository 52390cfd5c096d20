# yaml-language-server: $schema=../docs/scenario.schema.json
version: 1
name: wet-road
description: A broken-down car blocks the only lane of a wet road.
duration: 15
road: { lanes: 1, laneWidth: 3.75, friction: 0.5 }
ego: { lane: 1, speed: 80 km/h }
traffic:
  - { id: breakdown, lane: 1, ahead: 100, speed: 0 }
