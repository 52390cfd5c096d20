# Dataspeed's second generation, by the headers of its ROS 2 driver. The steering figures are placeholders.
version: 2
caution: This mapping has never met hardware, and serves only to check frames.
dbc: dataspeed2.dbc
steering: { ratio: 15, fullSteer: 0.5 }

protection:
  checksum: { kind: crc8, polynomial: 0x1D, start: 0xFF, finalXor: 0xFF, over: [id1, id0, data] }

commands:
  period: 0.02
  throttle: Throttle.Pedal
  brake: Brake.Pedal
  steering: Steer.Angle
  enable: [Throttle.Enable, Brake.Enable, Steer.Enable]
  clear: [Throttle.Clear, Brake.Clear, Steer.Clear]
  gear: { signal: Gear.Gear, drive: 4, inactive: 0 } # The maker's driver sends it only when it changes.

reports:
  speed: { signal: Velocity.Speed, reserved: 0x8000 }
  yawRate: { signal: Gyro.Yaw, reserved: 0x8000 }
  steering: { signal: SteerReport.Angle, reserved: 0x2000 }
  enabled: [ThrottleReport.Enabled, BrakeReport.Enabled, SteerReport.Enabled]
  override:
    - ThrottleReport.Override
    - ThrottleReport.Latched
    - BrakeReport.Override
    - BrakeReport.Latched
    - SteerReport.Override
    - SteerReport.Latched
    - GearReport.Override
  fault: [ThrottleReport.Fault, BrakeReport.Fault, SteerReport.Fault, GearReport.Fault]
  gear: { signal: GearReport.Gear, drive: 4 }

messages:
  Throttle: &command { counter: Counter, checksum: Crc, otherSignals: 0 }
  Brake: *command
  Steer: *command
  Gear: { checksum: Crc, period: 0.1 }
  ThrottleReport: &report { counter: Counter, checksum: Crc }
  BrakeReport: *report
  SteerReport: *report
  Velocity: *report
  Gyro: *report
  GearReport: { counter: Counter, checksum: Crc, timeout: 0.35 }
