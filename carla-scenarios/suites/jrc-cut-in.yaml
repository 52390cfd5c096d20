version: 1
name: jrc-cut-in
description: >
  The 29,970 cut-ins on which the European Commission's Joint Research Centre compares driver models for UN R157
  (ec-jrc/JRC-FSM), built from its parameters. `gap` is between the bumpers when the intruder, 3.5 m to the side,
  has reached its sideways speed; a run-up at 1.5 m/s² comes before that. The lane on the other side is free.
  Add --set planner.keepLane=true to forbid its use.
grid:
  egoKph: [20, 30, 40, 50, 60, 70, 90, 110, 130]
  cutInKph: [10, 20, 30, 40, 50, 70, 100]
  gap: { from: 1, to: 119, step: 1 }
  lateral: { from: 0, to: 1.7, step: 0.1 }
where: "${ $cutInKph < $egoKph and ($egoKph <= 60 ? $gap < 60 : $cutInKph % 30 == 10 and $gap % 2 == 1) }"

scenario:
  duration: "${ 35 + $lateral / 1.5 }"
  until: settled
  road: { lanes: 3, laneWidth: 3.5 }
  ego: { lane: 2, speed: "${ $egoKph / 3.6 }", length: 4.3, width: 1.9 }
  traffic:
    - id: intruder
      lane: 3
      offset: "${ $lateral * $lateral / (2 * 1.5) }"
      ahead: "${ $gap + 4.3 + ($egoKph - $cutInKph) / 3.6 * $lateral / 1.5 }"
      speed: "${ $cutInKph / 3.6 }"
      length: 4.3
      width: 1.9
      turns: false
      events:
        - { if: "${ $lateral > 0 }", at: 0, changeLane: { to: 2, speed: $lateral, accel: 1.5 } }
