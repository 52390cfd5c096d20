# yaml-language-server: $schema=../docs/scenario.schema.json
version: 1
name: curve
description: Lane keeping at 90 km/h through an S-bend, past a lorry in the next lane.
duration: 24
road:
  lanes: 2
  laneWidth: 3.75
  segments:
    - { length: 50 }
    - { length: 250, turn: left, radius: 250 }
    - { length: 50 }
    - { length: 200, turn: right, radius: 400 }
ego: { lane: 2, speed: 90 km/h }
traffic:
  - { id: lorry, lane: 1, ahead: 50, speed: 72 km/h, length: 12, width: 2.5 }
