# The least that drives: a module for each axis, no protection, and a cycle of 33 ms in the DBC.
version: 1
dbc: unit.dbc
steering: { ratio: 15, fullSteer: 0.6 }
protection: { profile: none }
commands:
  throttle: GasCmd.Value
  brake: BrakeCmd.Value
  steering: WheelCmd.Value
  enable: [GasCmd.Active, BrakeCmd.Active, WheelCmd.Active]
reports:
  speed: Motion.Speed
  yawRate: Motion.Yaw
  steering: WheelInfo.Angle
  enabled: WheelInfo.Active
  override: WheelInfo.Taken
