# The same unit, commanded by speed and curvature, which are on other pages of the same messages.
version: 2
dbc: like-raptor.dbc
steering: { ratio: 15, fullSteer: 0.6, wheelbase: 2.9 }

protection:
  checksum: { kind: crc8, polynomial: 0x11D, start: 0xFF, finalXor: 0xFF }

commands:
  period: 0.02
  speed: { signal: GasOrder.Speed, fullThrottle: 4, fullBrake: 9, lead: 0.5 }
  curvature: WheelOrder.Bend
  enable:
    - Master.On
    - { signal: GasOrder.On, delay: 0.04 }
    - { signal: BrakeOrder.On, delay: 0.04 }
    - { signal: WheelOrder.On, delay: 0.04 }
    - { signal: LeverOrder.On, delay: 0.04 }
  gear: { signal: LeverOrder.Lever, drive: 5, inactive: 0 }
  constants: { BrakeOrder.Mode: 3, BrakeOrder.Hardest: 9 }

reports:
  speed: Overall.Speed
  yawRate: Turning.Rate
  steering: WheelState.Angle
  enabled: [Overall.On, PedalState.On, WheelState.On]
  override: [Overall.Driver, PedalState.Driver, WheelState.Driver]
  fault: [Overall.Broken, PedalState.Broken, WheelState.Broken]
  gear: { signal: LeverState.Lever, drive: 5 }

messages:
  Master: &order { counter: Tick, checksum: Crc, otherSignals: 0 }
  GasOrder: *order
  BrakeOrder: *order
  WheelOrder: *order
  LeverOrder: *order
  Overall: &state { counter: Tick, period: 0.02 }
  PedalState: *state
  WheelState: *state
