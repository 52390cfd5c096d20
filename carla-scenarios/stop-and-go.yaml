# yaml-language-server: $schema=../docs/scenario.schema.json
version: 1
name: stop-and-go
description: The car ahead stops, waits for 4 s and drives off again, with no lane to pass in.
duration: 30
road: { lanes: 1, laneWidth: 3.5 }
ego: { lane: 1, speed: 50 km/h }
traffic:
  - id: lead
    lane: 1
    ahead: 32
    speed: 50 km/h
    events:
      - { id: stop, at: 2, changeSpeed: { to: 0, rate: 3 } }
      - { after: stop, delay: 4, changeSpeed: { to: 50 km/h, rate: 1.5 } }
