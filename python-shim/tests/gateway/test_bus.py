import socket
import threading
import time
from pathlib import Path

import can
import pytest
from bench import Bench, Car

from cilqr_shim.gateway import bus
from cilqr_shim.gateway.bus_log import BusLog
from cilqr_shim.gateway.limits import Command
from cilqr_shim.link.messages import InputError, RequestError


@pytest.mark.parametrize(
    ("interface", "arguments", "message"),
    [
        ("UDP_multicast", {}, "whole network"),
        ("socketcam", {}, "Use one of .*socketcan,"),
        ("virtual", {"bustype": "other"}, "bustype cannot be among"),
        ("pcan", {"state": "quiet"}, "Use ACTIVE or PASSIVE"),
        ("socketcand", {}, "needs the arguments host and port"),
    ],
)
def test_refused_before_python_can_is_asked(monkeypatch, interface, arguments, message):
    monkeypatch.setattr(can, "Bus", lambda **_: pytest.fail("a bus was opened"))
    with pytest.raises(InputError, match=message):
        bus.open_bus(interface, "can0", arguments)


def test_arguments_have_the_types_that_a_driver_needs(monkeypatch):
    monkeypatch.setattr(can, "Bus", lambda **options: options)
    options = bus.open_bus("pcan", "PCAN_USBBUS1", {"state": "passive", "fd": "false"})
    assert (options["state"], options["fd"]) == (can.BusState.PASSIVE, False)


def address(server):
    return {"host": "127.0.0.1", "port": server.getsockname()[1]}


def test_a_socketcand_that_refuses_or_is_mute(monkeypatch):
    monkeypatch.setattr(bus, "SOCKET_TIMEOUT", 0.2)
    with socket.socket() as server:
        server.bind(("127.0.0.1", 0))
        with pytest.raises(RequestError, match="Cannot open socketcand:can0 .*(refused|timed out)"):
            bus.open_bus("socketcand", "can0", address(server))
        server.listen()
        with pytest.raises(RequestError, match="timed out"):
            bus.open_bus("socketcand", "can0", address(server))


def test_a_handshake_that_runs_into_the_first_frame_is_tried_again():
    frame = b"< frame 123 1.5 0102 >"

    def serve(server):
        server.accept()[0].close()
        for last_answer in (b"< ok >" + frame, b"< ok >"):
            with server.accept()[0] as client:
                for answer in (b"< hi >", b"< ok >", last_answer):
                    client.sendall(answer)
                    heard = client.recv(256) if frame not in answer else b""
                if heard:
                    client.sendall(frame)

    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=serve, args=(server,), daemon=True).start()
        with bus.open_bus("socketcand", "can0", address(server)) as opened:
            opened.send(can.Message(data=b"\0"))
            assert opened.recv(30).data == b"\1\2"


def test_logs_read_back_to_the_same_values(tmp_path):
    bench = Bench.engaged().run(0.2, Command(0, 0.5, -0.05))
    frames = [*bench.sent, *bench.car.frames()]
    paths = {"candump": tmp_path / "new" / "bus.log", "asc": tmp_path / "bus.asc"}
    log = BusLog(paths)
    for frame in frames:
        log.record(frame)
    log.close()
    for path in paths.values():
        with can.LogReader(path) as reader:
            read = list(reader)
        assert [(m.arbitration_id, m.data, m.is_rx) for m in read] == [
            (m.arbitration_id, m.data, m.is_rx) for m in frames
        ]
        assert [m.timestamp for m in read] == sorted(m.timestamp for m in read)
        last = {m.arbitration_id: Car.database.decode_message(m.arbitration_id, m.data) for m in read}
        assert (last[272]["Brake"], last[273]["SteeringWheelAngle"]) == pytest.approx((0.5, -0.75))
        assert last[529]["Speed"] == pytest.approx(bench.car.speed, abs=1e-4)


def test_a_log_reaches_the_disk_before_it_is_closed(tmp_path):
    log = BusLog({"candump": tmp_path / "bus.log"})
    log.record(can.Message(arbitration_id=0x110, is_extended_id=False, data=b"\xab"))
    for _ in range(3000):
        if text := (tmp_path / "bus.log").read_text():
            break
        time.sleep(0.01)
    log.close()
    assert text.endswith(" can0 110#AB R\n")


def test_a_log_that_cannot_be_made_is_refused(tmp_path):
    with pytest.raises(RequestError, match="Cannot write"):
        BusLog({"asc": tmp_path})


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_is_reported():
    log = BusLog({"candump": Path("/dev/full")})
    log.record(can.Message())
    log.close()
    assert "No space left" in log.error
