# AutonomouStuff's PACMod3, by its DBC of version 14.1.0 and its User CAN Protocol. docs/mapping.md lists every key.
# Copy this file, and measure `steering` and `stop` on your car.
version: 2
name: pacmod3
caution: This mapping has never met hardware. Check each sign and scale in shadow mode, and then on a lift.
dbc: { file: as_pacmod.dbc, source: "https://github.com/astuff/pacmod_dbc" }

steering: { ratio: 15.7, fullSteer: 0.5, wheelbase: 2.8 }

commands:
  spacing: 0.001 # The protocol asks for 0.5 ms between frames. The periods are the DBC's.
  throttle: ACCEL_CMD.ACCEL_CMD
  brake: BRAKE_CMD.BRAKE_CMD
  steering: STEERING_CMD.POSITION
  enable: [ACCEL_CMD.ENABLE, BRAKE_CMD.ENABLE, STEERING_CMD.ENABLE, SHIFT_CMD.ENABLE]
  clear:
    - ACCEL_CMD.CLEAR_OVERRIDE
    - BRAKE_CMD.CLEAR_OVERRIDE
    - STEERING_CMD.CLEAR_OVERRIDE
    - SHIFT_CMD.CLEAR_OVERRIDE
  gear: { signal: SHIFT_CMD.SHIFT_CMD, drive: 3, inactive: 3 } # It counts only with its own enable.
  constants:
    GLOBAL_CMD.SANITY_CHECK_REQUIRED: 1
    ACCEL_CMD.IGNORE_OVERRIDES: 0
    BRAKE_CMD.IGNORE_OVERRIDES: 0
    STEERING_CMD.IGNORE_OVERRIDES: 0
    SHIFT_CMD.IGNORE_OVERRIDES: 0
    STEERING_CMD.ROTATION_RATE: 5 # rad/s, just above limits.steeringRate times the ratio

# The values for error and not available lie outside the DBC's ranges, so they need no `reserved`.
reports:
  speed: VEHICLE_SPEED_RPT.VEHICLE_SPEED
  # Remove this where the car does not send it, and it is derived from the steering.
  yawRate: { signal: ANG_VEL_RPT.YAW_VEL, valid: ANG_VEL_RPT.YAW_VALID }
  throttle: ACCEL_RPT.OUTPUT_VALUE
  brake: BRAKE_RPT.OUTPUT_VALUE
  steering: STEERING_RPT.OUTPUT_VALUE
  # The global bit is set while any one system is enabled, so it would hide a brake that is not.
  enabled: [ACCEL_RPT.ENABLED, BRAKE_RPT.ENABLED, STEERING_RPT.ENABLED]
  override:
    - GLOBAL_RPT_2.SYSTEM_OVERRIDE_ACTIVE
    - ACCEL_RPT.OVERRIDE_ACTIVE
    - BRAKE_RPT.OVERRIDE_ACTIVE
    - STEERING_RPT.OVERRIDE_ACTIVE
    - SHIFT_RPT.OVERRIDE_ACTIVE
  fault:
    - GLOBAL_RPT_2.SYSTEM_FAULT_ACTIVE
    - ACCEL_RPT.PACMOD_FAULT
    - BRAKE_RPT.PACMOD_FAULT
    - STEERING_RPT.PACMOD_FAULT
  gear: { signal: SHIFT_RPT.OUTPUT_VALUE, drive: 3 }

messages:
  GLOBAL_CMD: { counter: { signal: COUNTER, complement: COMPLEMENT }, otherSignals: 0 }

timeouts: { feedback: 0.15 }

# For a first run on a closed ground. They admit no emergency swerve.
limits:
  speed: 5
  distance: 100
  throttle: 0.3
  throttleRate: 0.5
  brake: 0.8
  speeds: [2, 5]
  steering: [0.45, 0.2]
  steeringRate: [0.3, 0.2]

stop: { brake: 0.4, deceleration: 1.5 }
