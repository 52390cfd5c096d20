version: 1
name: stored
dbc: mapping-1.dbc

steering:
  ratio: 16.5
  fullSteer: 0.55

protection:
  profile: none
  messages:
    DriveRequest: { profile: 1, dataId: 0x123 }
    KitReport:
      profile: 2
      dataId: [3, 14, 15, 92, 65, 35, 89, 79, 32, 38, 46, 26, 43, 83, 27, 95]

commands:
  throttle: DriveRequest.Accelerator
  brake: DriveRequest.BrakePedal
  steering: { signal: DriveRequest.Handwheel, sign: -1 }
  enable: { signal: DriveRequest.Mode, active: 2, inactive: 1 }
  constants:
    DriveRequest.Gear: 3

reports:
  speed: Chassis.VehicleSpeed
  yawRate: { signal: Chassis.Yaw, sign: -1 }
  steering: { signal: KitReport.Handwheel, sign: -1 }
  enabled: { signal: KitReport.Mode, active: 2 }
  override: { signal: KitReport.Mode, active: [3, 4] }
  fault: { signal: KitReport.Mode, active: 15 }

limits:
  throttle: 0.4
  brake: 0.8
  speeds: [5, 20]
  steering: [0.5, 0.08]
  steeringRate: [0.5, 0.25]

stop:
  brake: 0.3
  deceleration: 2
