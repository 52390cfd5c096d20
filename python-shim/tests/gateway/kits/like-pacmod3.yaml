# 30 Hz with spaced frames, a counter with its complement, a module for each axis, clear, gear, validity bits.
version: 2
dbc: like-pacmod3.dbc
steering: { ratio: 15, fullSteer: 0.6 }

commands:
  spacing: 0.001
  throttle: GasOrder.Value
  brake: BrakeOrder.Value
  steering: WheelOrder.Value
  enable: [GasOrder.Engage, BrakeOrder.Engage, WheelOrder.Engage, LeverOrder.Engage]
  clear: [GasOrder.Forget, BrakeOrder.Forget, WheelOrder.Forget, LeverOrder.Forget]
  gear: { signal: LeverOrder.Value, drive: 2, inactive: 0 }
  constants:
    Heartbeat.Checked: 1
    GasOrder.Insist: 0
    BrakeOrder.Insist: 0
    WheelOrder.Insist: 0
    LeverOrder.Insist: 0
    WheelOrder.Pace: 15

reports:
  speed: { signal: Travel.Speed, valid: Travel.Good, reserved: [0x7FFE, 0x7FFF] }
  yawRate: { signal: Turning.Rate, valid: Turning.Good }
  throttle: GasState.Value
  brake: BrakeState.Value
  steering: WheelState.Value
  enabled: [GasState.Engaged, BrakeState.Engaged, WheelState.Engaged]
  override: [GasState.Taken, BrakeState.Taken, WheelState.Taken, LeverState.Taken]
  fault: [GasState.Broken, BrakeState.Broken, WheelState.Broken, LeverState.Broken]
  gear: { signal: LeverState.Value, drive: 2 }

messages:
  Heartbeat: { counter: { signal: Beat, complement: BeatInverse } }

timeouts: { feedback: 0.15 }
