# yaml-language-server: $schema=../docs/scenario.schema.json
version: 1
name: idm-traffic
description: A van pulls out in front of the ego, among cars that react to both.
duration: 25
road: { lanes: 3, laneWidth: 3.75, curve: { turn: right, radius: 1500 } }
ego: { lane: 2, speed: 100 km/h }
traffic:
  - { id: lorry, lane: 1, ahead: 130, speed: 80 km/h, length: 16, width: 2.5 }
  - id: van
    lane: 1
    ahead: 50
    speed: 80 km/h
    driver: idm
    events:
      - { when: { gapBelow: 30 }, changeLane: { to: 2, duration: 3 } }
  - { id: behind, lane: 2, ahead: -45, speed: 100 km/h, driver: idm, desiredSpeed: 120 km/h }
  - { id: overtaker, lane: 3, ahead: -30, speed: 115 km/h, driver: idm }
