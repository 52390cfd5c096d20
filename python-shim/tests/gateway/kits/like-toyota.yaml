# An acceleration in two signals, two rates, a sum with the ID and length, an angle in two parts, an override by
# threshold, and a DBC with malformed messages.
version: 2
dbc: like-toyota.dbc
steering: { ratio: 15, fullSteer: 0.6 }

protection:
  checksum: { kind: sum, over: [length, id1, id0, data] }

commands:
  acceleration:
    signal: [CruiseOrder.Wanted, CruiseOrder.WantedCoarse]
    fullThrottle: 4
    fullBrake: 9
    inactive: 0
  steering: { signal: LaneOrder.Angle, unit: deg }
  enable: [LaneOrder.Ask, LaneOrder.AskAgain, { signal: LaneOrder.Strength, active: 100 }]
  constants: { CruiseOrder.MayBrake: 1 }

reports:
  speed: Travel.Speed
  yawRate: { signal: Turning.Rate, range: [-128, 128] }
  steering: { sum: [Wheel.Coarse, Wheel.Fine], valid: { signal: Column.Warming, active: 0 } }
  enabled: [Cruise.Active, { signal: Column.State, active: 6 }]
  override:
    - Brakes.Pressed
    - { signal: Cruise.FootOff, active: 0 }
    - { signal: Column.Hands, magnitudeAbove: 100 }
  fault: { signal: Column.State, active: [10, 20] }
  gear: { signal: Lever.Position, drive: 0 }

messages:
  CruiseOrder: { period: 0.03, checksum: Sum, otherSignals: 0 }
  LaneOrder: { period: 0.02, checksum: Sum, counter: Tick, otherSignals: 0 }
  Travel: { period: 0.025, checksum: Sum }
  Cruise: { period: 0.03, checksum: Sum }
  Column: { period: 0.02, checksum: Sum }
  Lever: { period: 0.25, timeout: 1.5 }

timeouts: { feedback: 0.15 }
