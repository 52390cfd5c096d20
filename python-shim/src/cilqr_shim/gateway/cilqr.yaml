# The shipped DBC on the built-in car. Copy this file to fit another; docs/mapping.md lists every key.
version: 1
name: cilqr
dbc: cilqr.dbc

steering:
  ratio: 15
  fullSteer: 0.6 # rad at the road wheels

protection:
  profile: 5

commands:
  throttle: { signal: PedalCommand.Throttle, unit: fraction }
  brake: { signal: PedalCommand.Brake, unit: fraction }
  steering: SteeringCommand.SteeringWheelAngle
  enable: [PedalCommand.Enable, SteeringCommand.Enable]

reports:
  speed: Motion.Speed
  yawRate: Motion.YawRate
  x: PositionX.X
  y: PositionY.Y
  heading: Attitude.Heading
  slipAngle: Attitude.SlipAngle
  throttle: { signal: Status.Throttle, unit: fraction }
  brake: { signal: Status.Brake, unit: fraction }
  steering: Status.SteeringWheelAngle
  enabled: Status.Enabled
  override: Status.Override
  fault: Status.Fault
