# An XOR checksum, angles to the right, no yaw rate, and an override that comes only every 200 ms.
version: 2
dbc: like-pix.dbc
steering: { ratio: 15, fullSteer: 0.6, wheelbase: 2.9 }

protection:
  checksum: { kind: xor }

commands:
  throttle: GasOrder.Pedal
  brake: BrakeOrder.Pedal
  steering: { signal: WheelOrder.Front, sign: -1 }
  enable: [GasOrder.On, BrakeOrder.On, WheelOrder.On]
  gear: { signal: GasOrder.Lever, drive: 3, inactive: 0 }
  constants: { GasOrder.Mode: 2, WheelOrder.Pace: 800 }

reports:
  speed: GasState.Speed
  throttle: GasState.Pedal
  brake: BrakeState.Pedal
  steering: { signal: WheelState.Front, sign: -1 }
  enabled: [GasState.On, BrakeState.On, WheelState.On]
  override: { signal: Overall.Who, active: [1, 2] }
  fault: Overall.Halted
  gear: { signal: GasState.Lever, drive: 3 }

messages:
  GasOrder: &order { counter: Life, checksum: Parity, otherSignals: 0 }
  BrakeOrder: *order
  WheelOrder: { checksum: Parity, otherSignals: 0 }
  Overall: { timeout: 0.9 }
