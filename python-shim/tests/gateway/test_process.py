"""The real process, over its WebSocket and python-can's slcan on a pseudo-terminal."""

import contextlib
import itertools
import os
import select
import signal
import subprocess
import sys
import threading
import time

import can
import msgpack
import pytest
from bench import Car
from websockets.exceptions import ConnectionClosed
from websockets.sync.client import connect

from cilqr_shim.gateway.mapping.vehicle_mapping import SHIPPED

pytestmark = pytest.mark.skipif(os.name == "nt", reason="needs a pseudo-terminal")

PATIENCE = 60  # s; only catches a hang
CRUISE = {"throttle": 0.2, "brake": 0, "steer": 0}
# So that a busy machine cannot end a run before the test does.
LENIENT = {"COMMAND_TIMEOUT": 60}
PROGRAM = "from cilqr_shim.gateway import __main__, supervisor; vars(supervisor).update({}); __main__.main()"


class Adapter(threading.Thread):
    """A car at the far end of a serial line."""

    def __init__(self):
        super().__init__(daemon=True)
        self.car = Car(speed=1.5)
        self.frames_heard = 0
        self.plugged_in = True
        self._line, self._device = os.openpty()
        self.path = os.ttyname(self._device)

    def run(self):
        unfinished = b""
        while self.plugged_in:
            time.sleep(0.01)
            if select.select([self._line], [], [], 0)[0]:
                *lines, unfinished = (unfinished + os.read(self._line, 65536)).split(b"\r")
                for line in (line.decode() for line in lines if line.startswith(b"t")):
                    self.frames_heard += 1
                    self.car.obey(
                        can.Message(arbitration_id=int(line[1:4], 16), data=bytes.fromhex(line[5:]))
                    )
            self.car.advance()
            text = "".join(f"t{frame.arbitration_id:03X}8{frame.data.hex()}\r" for frame in self.car.frames())
            if select.select([], [self._line], [], 0)[1]:
                os.write(self._line, text.encode())
        os.close(self._line)
        os.close(self._device)


class Bridge:
    def __init__(self, process, link, folder):
        self.process, self.link, self.folder = process, link, folder
        self.adapter = Adapter()
        self._ids = itertools.count(1)

    def ask(self, op, **params):
        self.link.send(msgpack.packb({"id": next(self._ids), "op": op, "params": params}))
        reply = msgpack.unpackb(self.link.recv(PATIENCE))
        assert "error" not in reply, reply
        return reply["result"]

    def until(self, condition):
        for _ in range(PATIENCE * 100):
            if condition(feedback := self.ask("feedback", wait=0.01)):
                return feedback
        return pytest.fail(f"still {feedback}")

    def open(self, mode):
        mapping = self.folder / "lenient.yaml"
        text = SHIPPED.read_text().replace("cilqr.dbc", str(SHIPPED.with_suffix(".dbc")))
        mapping.write_text(text + "timeouts: { feedback: 1, enable: 5 }\n")
        bus = {"interface": "slcan", "channel": self.adapter.path, "arguments": {"sleep_after_open": 0}}
        logs = {"candump": str(self.folder / "bus.log")}
        self.ask("open", **bus, bitrate=500_000, mode=mode, mapping=str(mapping), logs=logs)
        self.adapter.start()
        return self.until(lambda feedback: feedback["ego"])

    def engage(self):
        self.open("engage")
        self.ask("engage", expected={"speed": 1.5}, command=CRUISE)
        return self.until(lambda feedback: feedback["commandToReport"])


@pytest.fixture
def bridge(tmp_path, request):
    program = PROGRAM.format({**LENIENT, **getattr(request, "param", {})})
    command = [sys.executable, "-c", program, "--port", "0", "--exit-with-stdin"]
    env = {**os.environ, "CILQR_SHIM_TOKEN": ""}
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, env=env
    ) as process, contextlib.ExitStack() as stack:
        stack.callback(process.kill)
        url = process.stdout.readline().split()[-1]
        bridge = Bridge(process, stack.enter_context(connect(url, subprotocols=["cilqr-can.1"])), tmp_path)
        yield bridge
        bridge.adapter.plugged_in = False


def test_a_whole_run(bridge):
    stamp = bridge.engage()["ego"]["stamp"]
    bridge.ask("command", command={**CRUISE, "steer": 0.1}, basedOn=stamp)
    feedback = bridge.until(lambda feedback: feedback["actual"]["steer"] == pytest.approx(0.1))
    assert feedback["changes"] == []
    assert bridge.ask("stop") == {"state": "safe-stop"}
    statistics = bridge.ask("close")
    assert [change["to"] for change in statistics["changes"]] == ["engaged", "safe-stop"]
    assert statistics["standing"]
    assert statistics["feedbackToBus"]["count"] == 1
    with can.LogReader(bridge.folder / "bus.log") as reader:
        assert sum(not frame.is_rx for frame in reader) == statistics["counters"]["sent"] > 0


def test_shadow_mode_puts_no_frame_on_the_line(bridge):
    assert bridge.open("shadow")["ego"]["speed"] == pytest.approx(1.5)
    assert bridge.ask("close")["counters"]["sent"] == bridge.adapter.frames_heard == 0


@pytest.mark.parametrize("ending", ["dead bridge", signal.SIGINT, signal.SIGTERM])
def test_the_process_outlives_the_stop(bridge, ending):
    bridge.engage()
    if ending == "dead bridge":
        bridge.link.close_socket()
        bridge.process.stdin.close()
    else:
        bridge.process.send_signal(ending)
    assert bridge.process.wait(PATIENCE) == 0
    with can.LogReader(bridge.folder / "bus.log") as reader:
        last = {m.arbitration_id: Car.database.decode_message(m.arbitration_id, m.data) for m in reader}
    assert last[529]["Speed"] < 0.05


# The car is never seen to stand, so closing waits out the time-out. test_states.py holds its true length.
@pytest.mark.parametrize("bridge", [{"STOP_TIMEOUT": 0.5}], indirect=True)
def test_an_unplugged_adapter_is_a_fault(bridge):
    bridge.engage()
    bridge.adapter.plugged_in = False
    feedback = bridge.until(lambda feedback: feedback["state"] == "fault")
    assert feedback["reason"].startswith("The CAN bus is gone")
    assert bridge.ask("close")["changes"][-1]["cause"] == "bus-error"


def test_a_command_out_of_range_closes_the_link(bridge):
    bridge.engage()
    with pytest.raises(ConnectionClosed, match="throttle must be finite and from 0 to 1"):
        bridge.ask("command", command={**CRUISE, "throttle": 2})
