version: 2
name: stored
caution: Invented.
dbc: { file: mapping-2.dbc, source: this folder }
steering: { ratio: 15, fullSteer: 0.6, wheelbase: 2.9, understeer: 0.002 }
protection:
  checksum: { kind: crc8, polynomial: 0x1D, start: 0xFF, finalXor: 0xFF, over: [id1, id0, data] }
commands:
  spacing: 0.001
  acceleration: { signal: Drive.Acceleration, fullThrottle: 4, fullBrake: 9, inactive: 0 }
  curvature: Steer.Curvature
  enable: [Drive.Enable, { signal: Steer.Enable, delay: 0.04 }]
  clear: Drive.Clear
  gear: { signal: Drive.Gear, drive: 4, inactive: 0 }
reports:
  speed: { signal: Motion.Speed, valid: Motion.Valid, reserved: 0x7FFF }
  steering: { sum: [Motion.Coarse, Motion.Fine] }
  enabled: State.Enabled
  override: [State.Braking, { signal: State.Hands, magnitudeAbove: 2 }]
  gear: { signal: State.Gear, drive: [4, 5] }
messages:
  Drive: { counter: { signal: Counter, complement: Inverse }, checksum: Crc, otherSignals: 0 }
  Steer: { period: 0.03, checksum: { signal: Sum, kind: sum, over: [length, data0-3] } }
  State: { timeout: 0.6 }
limits: { speed: 30, distance: 500 }
