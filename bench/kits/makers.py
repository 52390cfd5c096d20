"""What each maker's DBC, protocol or driver expects. Each function takes the folder of the checkouts."""

import re
from math import degrees
from pathlib import Path

from kit_check import CHECKSUMS, SPEED, STEERING, YAW_RATE, Frame, Kit

from cilqr_shim.gateway.mapping.vehicle_mapping import SHIPPED

HERE = Path(__file__).parent


def pacmod3(checkouts, _):
    def commands(on, clear, throttle, brake, angle, _):
        def command(**signals):
            return Frame({"ENABLE": on, "CLEAR_OVERRIDE": clear, **signals}, 0.033)

        return {
            "GLOBAL_CMD": Frame({"SANITY_CHECK_REQUIRED": 1}, 0.033, "COUNTER", complement="COMPLEMENT"),
            "ACCEL_CMD": command(ACCEL_CMD=throttle),
            "BRAKE_CMD": command(BRAKE_CMD=brake),
            "STEERING_CMD": command(POSITION=15.7 * angle, ROTATION_RATE=5),
            "SHIFT_CMD": command(SHIFT_CMD=3),
        }

    systems = {"ACCEL_RPT": 0.1, "BRAKE_RPT": 0, "STEERING_RPT": 15.7 * STEERING, "SHIFT_RPT": 3}
    reports = [
        *((name, Frame({"ENABLED": 1, "OUTPUT_VALUE": value})) for name, value in systems.items()),
        ("GLOBAL_RPT_2", Frame({"SYSTEM_ENABLED": 1})),
        ("VEHICLE_SPEED_RPT", Frame({"VEHICLE_SPEED": SPEED})),
        ("ANG_VEL_RPT", Frame({"YAW_VALID": 1, "YAW_VEL": YAW_RATE})),
    ]
    overrides = [
        ("GLOBAL_RPT_2", "SYSTEM_OVERRIDE_ACTIVE", 1),
        *((name, "OVERRIDE_ACTIVE", 1) for name in systems),
    ]
    files = SHIPPED.with_name("pacmod3.yaml"), checkouts / "pacmod_dbc/as_pacmod.dbc"
    return Kit(*files, CHECKSUMS["pacmod3"], commands, reports, overrides, spacing=0.0005)


def raptor(checkouts, _):
    def commands(on, _, throttle, brake, angle, __):
        def request(counter, checksum, **signals):
            named = {f"AKit_{name}": value for name, value in signals.items()}
            return Frame(named, 0.02, f"AKit_{counter}RollingCntr", f"{checksum}Checksum")

        wheel = {
            "SteeringReqType": 1,
            "SteeringWhlAngleReq": degrees(16 * angle),
            "SteeringWhlAngleVelocityLim": 280,
        }
        return {
            "AKit_GlobalEnbl": request("GlobalEnbl", "Akit_GlobalEnbl", GlobalByWireEnblReq=on),
            "AKit_AccelPdlRequest": request(
                "AccelPdl", "AKit_AccelPdl", AccelPdlEnblReq=on, AccelPdlReq=100 * throttle
            ),
            "AKit_BrakeRequest": request(
                "Brake", "AKit_Brake", BrakeCtrlEnblReq=on, BrakePedalReq=100 * brake
            ),
            "AKit_SteeringRequest": request("Steer", "AKit_Steering", SteerCtrlEnblReq=on, **wheel),
            "AKit_PrndRequest": request("Prnd", "AKit_Prnd", PrndCtrlEnblReq=on, PrndStateReq=4 * on),
            "AKit_OtherActuators": request("Other", "AKit_Other"),
        }

    modules = {"AccelPdl": {}, "Brake": {}, "Steering": {"DBW_SteeringWhlAngleAct": degrees(16 * STEERING)}}
    reports = [
        *(
            (
                f"DBW_{name}Report",
                Frame({f"DBW_{name}Enabled": 1, **signals}, counter=f"DBW_{name}RollingCntr"),
            )
            for name, signals in modules.items()
        ),
        ("DBW_Misc", Frame({"DBW_MiscByWireEnabled": 1, "DBW_MiscVehicleSpeed": SPEED})),
        ("DBW_PrndReport", Frame({"DBW_PrndStateActual": 4})),
        ("DBW_ImuReport", Frame({"DBW_ImuYawRate": degrees(YAW_RATE)})),
    ]
    overrides = [(f"DBW_{name}Report", f"DBW_{name}DriverActivity", 1) for name in [*modules, "Prnd"]]
    overrides.append(("DBW_Misc", "DBW_MiscDriverActivity", 1))
    dbc = checkouts / "raptor-dbw-ros2/raptor_dbw_can/launch/New_Eagle_DBW_3.4.dbc"
    return Kit(SHIPPED.with_name("raptor.yaml"), dbc, CHECKSUMS["raptor"], commands, reports, overrides)


def dataspeed2(*_):
    def commands(on, clear, throttle, brake, angle, _):
        def command(**signals):
            return Frame({"Enable": on, "Clear": clear, **signals}, 0.02, "Counter", "Crc")

        return {
            "Steer": command(Type=2, Angle=degrees(15 * angle)),
            "Brake": command(Type=14, Pedal=100 * brake),
            "Throttle": command(Type=14, Pedal=100 * throttle),
            "Gear": Frame({"Gear": 4 * on}, 0.1, checksum="Crc"),
        }

    modules = {
        "SteerReport": {"Enabled": 1, "Angle": degrees(15 * STEERING)},
        "BrakeReport": {"Enabled": 1},
        "ThrottleReport": {"Enabled": 1},
        "GearReport": {"Gear": 4},
    }
    heard = {**modules, "Velocity": {"Speed": 3.6 * SPEED}, "Gyro": {"Yaw": YAW_RATE}}
    reports = [(name, Frame(signals, counter="Counter", checksum="Crc")) for name, signals in heard.items()]
    files = HERE / "dataspeed2.yaml", HERE / "dataspeed2.dbc"
    return Kit(
        *files, CHECKSUMS["dataspeed2"], commands, reports, [(name, "Override", 1) for name in modules]
    )


def pix(checkouts, _):
    def chassis(**signals):
        return {f"Chassis{name}": value for name, value in signals.items()}

    def commands(on, _, throttle, brake, angle, __):
        drive = chassis(DriverEnCtrl=on, DriverModeCtrl=1, GearCtrl=on, ThrottlePdlTarget=100 * throttle)
        steer = chassis(SteerEnCtrl=on, SteerAngleTarget=-450 * angle / 0.5236, SteerAngleSpeedCtrl=250)
        return {
            "DriveCtrl": Frame(drive, 0.02, "DriveLifeSig", "CheckSum_130"),
            "BrakeCtrl": Frame(
                chassis(BrakeEn=on, BrakePdlTarget=100 * brake), 0.02, "BrakeLifeSig", "CheckSum_131"
            ),
            "SteerCtrl": Frame(steer, 0.02, checksum="CheckSum_132"),
        }

    reports = [
        ("DriveStaFb", Frame(chassis(DriverEnSta=1, GearFb=1, SpeedFb=SPEED))),
        ("BrakeStaFb", Frame(chassis(BrakeEnSta=1))),
        ("SteerStaFb", Frame(chassis(SteerEnSta=1, SteerAngleFb=-450 * STEERING / 0.5236))),
        ("VehicleWorkStaFb", Frame({"DrivingModeFb": 1})),
    ]
    overrides = [("VehicleWorkStaFb", "DrivingModeFb", mode) for mode in (2, 3)]
    dbc = checkouts / "vehicle_ros_driver_generator/config/pixmoving.dbc"
    return Kit(HERE / "pix.yaml", dbc, CHECKSUMS["pix"], commands, reports, overrides)


def toyota(checkouts, scratch):
    def commands(on, _, throttle, brake, angle, __):
        cruise = dict.fromkeys(["ACC_TYPE", "ALLOW_LONG_PRESS", "PERMIT_BRAKING", "RELEASE_STANDSTILL"], 1)
        cruise["ACCEL_CMD"] = on * (2 * throttle - 3.5 * brake)
        lane = {"SETME_X1": 1, "SETME_X3": 1, "PERCENTAGE": 100, "STEER_ANGLE_CMD": degrees(15 * angle)}
        lane.update(STEER_REQUEST=on, STEER_REQUEST_2=on, TORQUE_WIND_DOWN=100 * on)
        return {
            "ACC_CONTROL": Frame(cruise, 0.03, checksum="CHECKSUM"),
            "STEERING_LTA": Frame(lane, 0.02, "COUNTER", "CHECKSUM"),
        }

    reports = [
        ("SPEED", Frame({"SPEED": 3.6 * SPEED}, checksum="CHECKSUM")),
        ("KINEMATICS", Frame({"YAW_RATE": degrees(YAW_RATE)})),
        ("STEER_ANGLE_SENSOR", Frame({"STEER_ANGLE": -51, "STEER_FRACTION": degrees(15 * STEERING) + 51})),
        ("PCM_CRUISE", Frame({"CRUISE_ACTIVE": 1, "GAS_RELEASED": 1}, checksum="CHECKSUM")),
        ("STEER_TORQUE_SENSOR", Frame({"STEER_TORQUE_DRIVER": 100}, checksum="CHECKSUM")),
        ("EPS_STATUS", Frame({"LTA_STATE": 5}, checksum="CHECKSUM")),
        ("BRAKE_MODULE", Frame({})),
        ("GEAR_PACKET", Frame({"GEAR": 0})),
    ]
    overrides = [
        ("BRAKE_MODULE", "BRAKE_PRESSED", 1),
        ("PCM_CRUISE", "GAS_RELEASED", 0),
        ("STEER_TORQUE_SENSOR", "STEER_TORQUE_DRIVER", -101),
    ]
    dbc = joined(checkouts / "opendbc/opendbc/dbc/generator/toyota/toyota_nodsu_pt.dbc", scratch)
    return Kit(HERE / "toyota.yaml", dbc, CHECKSUMS["toyota"], commands, reports, overrides)


def joined(path, scratch):
    """opendbc keeps some DBCs in parts, which a comment imports."""
    text = path.read_text(encoding="utf-8")
    parts = [
        path.with_name(name).read_text(encoding="utf-8") for name in re.findall(r'"IMPORT (\S+?)"', text)
    ]
    whole = scratch / path.name
    whole.write_text("\n".join([*parts, text]), encoding="utf-8")
    return whole


KITS = [pacmod3, raptor, dataspeed2, pix, toyota]
