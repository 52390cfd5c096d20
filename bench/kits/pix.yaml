# PIX's Hooke chassis. Its driver has 450 for 30 degrees at the wheels. The wheelbase is a placeholder.
version: 2
caution: This mapping has never met hardware, and serves only to check frames.
dbc:
  file: pixmoving.dbc
  source: https://github.com/pixmoving-moveit/vehicle_ros_driver_generator (config)
steering: { ratio: 15, fullSteer: 0.5236, wheelbase: 1.9 }

protection:
  checksum: { kind: xor }

commands:
  throttle: DriveCtrl.ChassisThrottlePdlTarget
  brake: BrakeCtrl.ChassisBrakePdlTarget
  steering: { signal: SteerCtrl.ChassisSteerAngleTarget, sign: -1 }
  enable: [DriveCtrl.ChassisDriverEnCtrl, BrakeCtrl.ChassisBrakeEn, SteerCtrl.ChassisSteerEnCtrl]
  gear: { signal: DriveCtrl.ChassisGearCtrl, drive: 1, inactive: 0 }
  constants: { DriveCtrl.ChassisDriverModeCtrl: 1, SteerCtrl.ChassisSteerAngleSpeedCtrl: 250 }

reports:
  speed: DriveStaFb.ChassisSpeedFb
  throttle: DriveStaFb.ChassisThrottlePaldFb
  brake: BrakeStaFb.ChassisBrakePadlFb
  steering: { signal: SteerStaFb.ChassisSteerAngleFb, sign: -1 }
  enabled: [DriveStaFb.ChassisDriverEnSta, BrakeStaFb.ChassisBrakeEnSta, SteerStaFb.ChassisSteerEnSta]
  override: { signal: VehicleWorkStaFb.DrivingModeFb, active: [2, 3] }
  fault: VehicleWorkStaFb.ChassisEStopStaFb
  gear: { signal: DriveStaFb.ChassisGearFb, drive: 1 }

messages:
  DriveCtrl: { counter: DriveLifeSig, checksum: CheckSum_130, otherSignals: 0 }
  BrakeCtrl: { counter: BrakeLifeSig, checksum: CheckSum_131, otherSignals: 0 }
  SteerCtrl: { checksum: CheckSum_132, otherSignals: 0 }
  VehicleWorkStaFb: { timeout: 0.6 }
