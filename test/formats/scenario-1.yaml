version: 1
name: stored
duration: 2
road: { lanes: 3, laneWidth: 4 }
ego: { lane: 2, speed: 20 }
traffic:
  - id: tv1
    lane: 1
    offset: 0.5
    ahead: 60
    speed: 54 km/h
    length: 4.5
    width: 1.8
    events:
      - { at: 0, changeLane: { to: 2, duration: 2 } }
      - { at: 1, changeSpeed: { to: 14, rate: 2 } }
config: { limits: { emergencyDecel: 4 } }
