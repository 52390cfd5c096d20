version: 1
name: cut-in-121
description: >
  121 generated cut-ins on three straight lanes; they are not the paper's, which were never published. In each,
  doing nothing collides, and a plain manoeuvre begun 0.5 s late keeps 0.5 m clear. For a mild one 2 m/s² of
  braking is enough; a steer one collides even at 4 m/s² from the first instant; the rest are hard. Where
  neighbourAhead is empty, the other lane is free.
table: cut-in-121.csv
split: [neighbourAhead, kind]

scenario:
  duration: 12
  road: { lanes: 3, laneWidth: $laneWidth }
  ego: { lane: 2, speed: $egoSpeed }
  traffic:
    - id: cutter
      lane: "${ $side == 'left' ? 3 : $side == 'right' ? 1 : $side }"
      ahead: $ahead
      speed: $speed
      length: $length
      width: $width
      events:
        - { at: 1, changeLane: { to: 2, duration: $changeTime } }
        - { if: "${ $brakeRate != 0 }", at: 1, changeSpeed: { to: $finalSpeed, rate: $brakeRate } }
    - if: $neighbourAhead
      id: neighbour
      lane: "${ $side == 'left' ? 1 : 3 }"
      ahead: $neighbourAhead
      speed: $neighbourSpeed
  config:
    limits: { emergencyDecel: 4 }

config:
  criteria: { minClearance: 0.3 }
