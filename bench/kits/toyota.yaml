# A Toyota with steering by angle, by opendbc's DBC and its car port. The steering figures are placeholders.
# On a car, the camera's own commands would have to be cut off, and the driver would set the cruise control.
version: 2
caution: This mapping has never met hardware, and serves only to check frames.
dbc:
  file: toyota_nodsu_pt_generated.dbc
  source: https://github.com/commaai/opendbc (opendbc/dbc/generator)
steering: { ratio: 15, fullSteer: 0.5 }

protection:
  checksum: { kind: sum, over: [length, id1, id0, data] }

commands:
  acceleration: { signal: ACC_CONTROL.ACCEL_CMD, fullThrottle: 2, fullBrake: 3.5, inactive: 0 }
  steering: { signal: STEERING_LTA.STEER_ANGLE_CMD, unit: deg }
  enable:
    - STEERING_LTA.STEER_REQUEST
    - STEERING_LTA.STEER_REQUEST_2
    - { signal: STEERING_LTA.TORQUE_WIND_DOWN, active: 100 }
  constants:
    ACC_CONTROL.ACC_TYPE: 1
    ACC_CONTROL.ALLOW_LONG_PRESS: 1
    ACC_CONTROL.PERMIT_BRAKING: 1
    ACC_CONTROL.RELEASE_STANDSTILL: 1
    STEERING_LTA.SETME_X1: 1
    STEERING_LTA.SETME_X3: 1
    STEERING_LTA.PERCENTAGE: 100

reports:
  speed: SPEED.SPEED
  yawRate: { signal: KINEMATICS.YAW_RATE, range: [-125, 125] } # The DBC says 0 to 65535.
  steering: { sum: [STEER_ANGLE_SENSOR.STEER_ANGLE, STEER_ANGLE_SENSOR.STEER_FRACTION] }
  enabled: [PCM_CRUISE.CRUISE_ACTIVE, { signal: EPS_STATUS.LTA_STATE, active: 5 }]
  override:
    - BRAKE_MODULE.BRAKE_PRESSED
    - { signal: PCM_CRUISE.GAS_RELEASED, active: 0 }
    - { signal: STEER_TORQUE_SENSOR.STEER_TORQUE_DRIVER, magnitudeAbove: 100 }
  fault: { signal: EPS_STATUS.LTA_STATE, active: [0, 3, 9, 11, 17, 21, 25] }
  gear: { signal: GEAR_PACKET.GEAR, drive: 0 }

messages:
  ACC_CONTROL: { period: 0.03, checksum: CHECKSUM, otherSignals: 0 }
  STEERING_LTA: { period: 0.02, checksum: CHECKSUM, counter: COUNTER, otherSignals: 0 }
  SPEED: &summed { checksum: CHECKSUM }
  PCM_CRUISE: *summed
  STEER_TORQUE_SENSOR: *summed
  EPS_STATUS: *summed
  GEAR_PACKET: { timeout: 3 }

timeouts: { feedback: 0.15 }
stop: { brake: 0.8, deceleration: 2.5 }
