# A type field, a CRC-8 that starts with the ID, two-bit counters, reserved values, clear, and slow reports.
version: 2
dbc: like-dataspeed2.dbc
steering: { ratio: 15, fullSteer: 0.6 }

protection:
  checksum: { kind: crc8, polynomial: 0x1D, start: 0xFF, finalXor: 0xFF, over: [id1, id0, data] }

commands:
  period: 0.02
  throttle: GasOrder.Pedal
  brake: BrakeOrder.Pedal
  steering: WheelOrder.Angle
  enable: [GasOrder.On, BrakeOrder.On, WheelOrder.On]
  clear: [GasOrder.Forget, BrakeOrder.Forget, WheelOrder.Forget]
  gear: { signal: LeverOrder.Lever, drive: 6, inactive: 0 }

reports:
  speed: { signal: Travel.Speed, reserved: 0x8000 }
  yawRate: { signal: Turning.Rate, reserved: 0x8000 }
  steering: { signal: WheelState.Angle, reserved: -16384 }
  enabled: [GasState.On, BrakeState.On, WheelState.On]
  override: [GasState.Driver, BrakeState.Driver, WheelState.Driver, Overall.Driver]
  fault: Overall.Broken
  gear: { signal: LeverState.Lever, drive: 6 }

messages:
  GasOrder: &order { counter: Tick, checksum: Crc, otherSignals: 0 }
  BrakeOrder: *order
  WheelOrder: *order
  LeverOrder: { checksum: Crc, period: 0.1 }
  Travel: &state { counter: Tick, checksum: Crc }
  Turning: *state
  GasState: *state
  BrakeState: *state
  WheelState: *state
  Overall: &slow { counter: Tick, checksum: Crc, timeout: 0.45 }
  LeverState: *slow
