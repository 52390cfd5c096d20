# New Eagle's Raptor drive-by-wire kit, by its DBC of version 3.4. docs/mapping.md lists every key.
# Copy this file, and measure `steering` and `stop` on your car.
version: 2
name: raptor
caution: This mapping has never met hardware. Check each sign and scale in shadow mode, and then on a lift.
dbc:
  file: New_Eagle_DBW_3.4.dbc
  source: https://github.com/NewEagleRaptor/raptor-dbw-ros2 (raptor_dbw_can/launch)

steering: { ratio: 16, fullSteer: 0.5, wheelbase: 3 }

# The DBC names SAE J1850. The final XOR is that standard's, and the bytes are a guess:
# the maker's own driver leaves the checksums at 0.
protection:
  checksum: { kind: crc8, polynomial: 0x11D, start: 0xFF, finalXor: 0xFF }

commands:
  period: 0.02 # The DBC gives none.
  throttle: AKit_AccelPdlRequest.AKit_AccelPdlReq
  brake: AKit_BrakeRequest.AKit_BrakePedalReq
  steering: AKit_SteeringRequest.AKit_SteeringWhlAngleReq
  enable: # The unit looks at the others only once the global one is set.
    - AKit_GlobalEnbl.AKit_GlobalByWireEnblReq
    - { signal: AKit_AccelPdlRequest.AKit_AccelPdlEnblReq, delay: 0.04 }
    - { signal: AKit_BrakeRequest.AKit_BrakeCtrlEnblReq, delay: 0.04 }
    - { signal: AKit_SteeringRequest.AKit_SteerCtrlEnblReq, delay: 0.04 }
    - { signal: AKit_PrndRequest.AKit_PrndCtrlEnblReq, delay: 0.04 }
  gear: { signal: AKit_PrndRequest.AKit_PrndStateReq, drive: 4, inactive: 0 }
  constants:
    AKit_GlobalEnbl.AKit_EnblJoystickLimits: 0
    AKit_SteeringRequest.AKit_SteeringWhlAngleVelocityLim: 280 # deg/s, just above limits.steeringRate
    AKit_OtherActuators.AKit_HornReq: 0 # The unit wants this message too.

reports:
  speed: DBW_Misc.DBW_MiscVehicleSpeed
  yawRate: DBW_ImuReport.DBW_ImuYawRate
  throttle: DBW_AccelPdlReport.DBW_AccelPdlPosnFdbck
  brake: DBW_BrakeReport.DBW_BrakePdlPosnFdbck
  steering: DBW_SteeringReport.DBW_SteeringWhlAngleAct
  enabled:
    - DBW_Misc.DBW_MiscByWireEnabled
    - DBW_AccelPdlReport.DBW_AccelPdlEnabled
    - DBW_BrakeReport.DBW_BrakeEnabled
    - DBW_SteeringReport.DBW_SteeringEnabled
  override:
    - DBW_Misc.DBW_MiscDriverActivity
    - DBW_AccelPdlReport.DBW_AccelPdlDriverActivity
    - DBW_BrakeReport.DBW_BrakeDriverActivity
    - DBW_SteeringReport.DBW_SteeringDriverActivity
    - DBW_PrndReport.DBW_PrndDriverActivity
  fault:
    - DBW_Misc.DBW_MiscFault
    - DBW_AccelPdlReport.DBW_AccelPdlFault
    - DBW_BrakeReport.DBW_BrakeFault
    - DBW_SteeringReport.DBW_SteeringFault
    - DBW_PrndReport.DBW_PrndFault
  gear: { signal: DBW_PrndReport.DBW_PrndStateActual, drive: 4 }

messages:
  AKit_GlobalEnbl: { counter: AKit_GlobalEnblRollingCntr, checksum: Akit_GlobalEnblChecksum, otherSignals: 0 }
  AKit_AccelPdlRequest:
    counter: AKit_AccelPdlRollingCntr
    checksum: AKit_AccelPdlChecksum
    otherSignals: 0
  AKit_BrakeRequest: { counter: AKit_BrakeRollingCntr, checksum: AKit_BrakeChecksum, otherSignals: 0 }
  AKit_SteeringRequest: { counter: AKit_SteerRollingCntr, checksum: AKit_SteeringChecksum, otherSignals: 0 }
  AKit_PrndRequest: { counter: AKit_PrndRollingCntr, checksum: AKit_PrndChecksum }
  AKit_OtherActuators: { counter: AKit_OtherRollingCntr, checksum: AKit_OtherChecksum, otherSignals: 0 }
  DBW_AccelPdlReport: { counter: DBW_AccelPdlRollingCntr }
  DBW_BrakeReport: { counter: DBW_BrakeRollingCntr }
  DBW_SteeringReport: { counter: DBW_SteeringRollingCntr }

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
