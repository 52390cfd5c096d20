"""Serves the `Driver` class of a user's file over the protocol of docs/driver-reference.md.

Run as `python -u run_driver.py FILE`, in the user's own environment: standard library only, from Python 3.8.
The -u also unbuffers C's stdio, so that what an extension prints is in the log before the reply.
"""

from __future__ import annotations

import os
import sys

# Until the user's file is loaded, neither PYTHONPATH nor a sibling may hide a module that we need.
PRELOADED = frozenset(sys.modules)
GIVEN_PATH = sys.path[:]
PYTHONPATH = [os.path.abspath(entry) for entry in os.environ.get("PYTHONPATH", "").split(os.pathsep) if entry]
HERE = os.path.dirname(os.path.realpath(__file__))
OUR_PATH = [HERE, *sorted(GIVEN_PATH, key=lambda entry: os.path.abspath(entry) in PYTHONPATH)]
sys.path[:] = OUR_PATH
NO_BYTECODE, sys.dont_write_bytecode = sys.dont_write_bytecode, True

import array
import binascii
import codecs
import contextlib
import gc
import importlib.machinery
import importlib.util
import json
import math
import traceback
import warnings
from collections.abc import Awaitable, Iterable, Mapping
from types import ModuleType
from typing import Any, BinaryIO, Iterator

import cilqr_driver  # noqa: F401 (so that the user's import finds it)

sys.path[:] = GIVEN_PATH
sys.dont_write_bytecode = NO_BYTECODE

PROTOCOL = "cilqr-driver.1"
PACKED = ("x", "y", "heading", "varianceX", "varianceY", "covarianceXY", "s", "offset", "headingToRoad")
ROWS = (("x", "y", "speed", "heading"), ("acceleration", "yawRate"))
INTEGERS = ("lane", "first", "last", "version", "settings")  # in a task; some settings are counts
EXAMPLE_ANSWER = '{"acceleration": 0, "yawRate": 0}'
FLOATS_ONLY = json.JSONDecoder(parse_int=float)  # see with_floats
WORKING_FOLDER = os.getcwd()
STANDARD_LIBRARY = os.path.dirname(os.__file__)


class Misuse(Exception):
    """A breach of the contract. Its message says all, so it gets no traceback."""


class Imports:
    """Keeps two views of the modules apart: the user's, where a json.py of theirs wins, and ours."""

    def __init__(self, folder: str) -> None:
        self.folders = [folder, *PYTHONPATH]
        sys.path[:] = [folder, *(entry for entry in GIVEN_PATH if entry != HERE)]
        self.hidden = self._take_contested()

    def _take_contested(self) -> dict[str, ModuleType]:
        """Removes the loaded modules that have a namesake in the user's folders."""
        find = importlib.machinery.PathFinder.find_spec
        names = {name.partition(".")[0] for name in sys.modules} - PRELOADED - {*sys.builtin_module_names}
        # A folder without __init__.py has no origin, and hides nothing.
        contested = {name for name in names if getattr(find(name, self.folders), "origin", None)}
        return {name: sys.modules.pop(name) for name in [*sys.modules] if name.partition(".")[0] in contested}

    @contextlib.contextmanager
    def ours(self) -> Iterator[None]:
        """For what we, or the standard library on our behalf, import late."""
        their_path, their_modules = sys.path[:], self._take_contested()
        sys.path[:] = OUR_PATH
        sys.modules.update(self.hidden)
        try:
            yield
        finally:
            self.hidden = self._take_contested()
            sys.modules.update(their_modules)
            sys.path[:] = their_path


def shown(path: str) -> str:
    try:
        return os.path.relpath(os.path.join(WORKING_FOLDER, path), WORKING_FOLDER)
    except ValueError:  # on another drive
        return path


def is_users(path: str) -> bool:
    library = path.startswith((STANDARD_LIBRARY + os.sep, HERE + os.sep)) or any(
        folder in path.split(os.sep) for folder in ("site-packages", "dist-packages")
    )
    return not library and os.path.isfile(path)


def describe(error: BaseException, file: str) -> str:
    """`ValueError: message (mine.py:12)`, with the innermost line of the user's own code."""
    places = [(frame.f_code.co_filename, line) for frame, line in traceback.walk_tb(error.__traceback__)]
    try:
        message = str(error)
    except Exception:
        message = ""
    if isinstance(error, SyntaxError) and error.filename and error.lineno:
        places.append((error.filename, error.lineno))
        message = error.msg
    elif isinstance(error, SystemExit):
        message = f"the driver called sys.exit({'' if error.code is None else repr(error.code)})"
    elif isinstance(error, ModuleNotFoundError):
        message += f" in {sys.executable}. Install it there, or name another Python with --driver-python"
    own = [f" ({shown(path)}:{line})" for path, line in places if path == file or is_users(path)]
    return type(error).__name__ + (f": {message}" if message else "") + (own[-1] if own else "")


def load(file: str) -> Any:
    """The file's `Driver`. Compiled from its text each time, as a script is."""
    name = os.path.splitext(os.path.basename(file))[0].replace(".", "_")
    if name in sys.modules:
        name = f"_driver_{name}"
    loader = importlib.machinery.SourceFileLoader(name, file)
    spec = importlib.util.spec_from_file_location(name, file, loader=loader)
    assert spec
    # Dataclasses, pickle and a sibling's import all look the module up by its name.
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    source = loader.get_data(file)
    utf16 = source.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    exec(compile(source.decode("utf-16") if utf16 else source, file, "exec", dont_inherit=True), vars(module))
    factory = getattr(module, "Driver", None)
    if not callable(factory):
        raise Misuse(
            f"{shown(file)} has no class Driver. Write `class Driver:` with `__init__(self, task)` and "
            "`plan(self, situation)`, or name a class that you have: `Driver = MyPlanner`"
        )
    return factory


def with_floats(value: Any) -> Any:
    """JSON writes 20.0 as 20, of which numpy would make an array of integers that rounds in silence."""
    if isinstance(value, dict):
        return {key: each if key in INTEGERS else with_floats(each) for key, each in value.items()}
    if isinstance(value, list):
        return [with_floats(each) for each in value]
    return float(value) if type(value) is int else value


def situation_of(request: dict[str, Any]) -> dict[str, Any]:
    situation: dict[str, Any] = request["situation"]
    steps = situation["horizon"]["steps"] = int(situation["horizon"]["steps"])
    if request.get("packed"):
        numbers = array.array("d", binascii.a2b_base64(request["packed"]))
        if sys.byteorder == "big":
            numbers.byteswap()
        predictions = situation["predictions"]
        forecasts = predictions + [other for each in predictions for other in each.get("alternatives", ())]
        shape = [len(forecasts), len(PACKED), steps + 1]
        lists: Any = memoryview(numbers).cast("B").cast("d", shape).tolist()
        for forecast, own in zip(forecasts, lists):
            forecast.update(zip(PACKED, own))
    return situation


def fields_of(value: Any) -> dict[str, Any] | None:
    if isinstance(value, (dict, Mapping)):
        return dict(value)
    names = getattr(value, "__dataclass_fields__", None) or getattr(value, "_fields", None)
    return names and {name: getattr(value, name) for name in names}


def plain(value: Any, place: str) -> Any:
    """As JSON can hold it. `place` is for the error."""
    if type(value) in (list, tuple) and {*map(type, value)} <= {float, int} and math.isfinite(sum(value)):
        return value  # a row of a trajectory, without a call for each number
    if isinstance(value, float) and not math.isfinite(value):
        raise Misuse(f"plan() returned {float(value)} as {place}. Every number must be finite")
    if value is None or isinstance(value, (str, int, float)):
        return value
    fields = fields_of(value)
    if fields is not None:
        # A state or a control with named fields goes by the names, whatever their order.
        row = next((row for row in ROWS if {*row} == {*fields}), None)
        converted = {str(key): plain(each, f"{place}.{key}") for key, each in fields.items()}
        return [converted[key] for key in row] if row else converted
    if hasattr(value, "tolist"):
        return plain(value.tolist(), place)
    if isinstance(value, Iterable):
        return [plain(each, f"{place}[{index}]") for index, each in enumerate(value)]
    if hasattr(value, "__float__"):
        return plain(float(value), place)
    raise Misuse(f"plan() returned {place} of type {type(value).__name__}. Give numbers, and lists of them")


def reply_of(answer: Any) -> dict[str, Any]:
    fields = fields_of(answer)
    if fields is None:
        what = "None" if answer is None else f"a {type(answer).__name__}"
        raise Misuse(f"plan() returned {what}. Return a dict, such as {EXAMPLE_ANSWER}")
    return {str(key): plain(value, key) for key, value in fields.items() if value is not None}


class Session:
    def __init__(self, file: str) -> None:
        self.file = file
        self.imports = Imports(os.path.dirname(os.path.realpath(file)))
        self.factory: Any = None
        self.driver: Any = None
        self.loop: Any = None

    def awaited(self, result: Any) -> Any:
        if not isinstance(result, Awaitable):
            return result
        if self.loop is None or self.loop.is_closed():
            with self.imports.ours(), warnings.catch_warnings():
                import asyncio  # late, as it would double the time to start

                warnings.simplefilter("ignore", DeprecationWarning)
                # The constructor may have tied a queue or a client to the thread's loop.
                with contextlib.suppress(RuntimeError):
                    self.loop = asyncio.get_event_loop()
                if self.loop is None or self.loop.is_closed():
                    self.loop = asyncio.new_event_loop()
                    asyncio.set_event_loop(self.loop)
        return self.loop.run_until_complete(result)

    def release(self) -> None:
        """With its cycles, since it may hold a port or a licence that the next driver needs."""
        if self.driver is not None:
            self.driver = None
            gc.collect()

    def handle(self, line: str) -> dict[str, Any]:
        request = FLOATS_ONLY.decode(line)
        kind = request["type"]
        if kind == "plan":
            return reply_of(self.awaited(self.driver.plan(situation_of(request))))
        if kind == "hello":
            self.factory = load(self.file)
            return {"protocol": PROTOCOL, "packed": True}
        if kind == "start":
            self.release()
            self.driver = self.awaited(self.factory(with_floats(json.loads(line)["task"])))
            if not callable(getattr(self.driver, "plan", None)):
                raise Misuse(f"The Driver of {shown(self.file)} needs a method `plan(self, situation)`")
        elif kind == "end":
            # A driver may well keep the end of its road in `self.end`.
            if callable(getattr(self.driver, "end", None)):
                self.awaited(self.driver.end(request["ending"]))
            self.release()
        return {}

    def reply(self, line: str) -> dict[str, Any]:
        try:
            return self.handle(line)
        except Misuse as error:
            return {"error": str(error)}
        except BaseException as error:
            frames = error.__traceback__
            while frames and frames.tb_frame.f_globals is globals():
                frames = frames.tb_next
            with self.imports.ours():
                text = "".join(traceback.format_exception(type(error), error, frames))
            flush()
            os.write(2, text.encode(errors="backslashreplace"))
            return {"error": describe(error, self.file)}


def flush() -> None:
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(Exception):  # the user may have closed or replaced it
            stream.flush()


def take_streams() -> tuple[BinaryIO, BinaryIO]:
    """Moves the protocol to descriptors of its own. To all other code, input is empty and output the log."""
    requests, replies, nothing = os.dup(0), os.dup(1), os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    os.dup2(2, 1)
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(encoding="utf-8", errors="backslashreplace")  # type: ignore[union-attr]
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=lambda: [os.dup2(nothing, each) for each in (requests, replies)])
    return open(requests, "rb", buffering=1 << 18), open(replies, "wb")


def main() -> None:
    requests, replies = take_streams()
    del sys.argv[0]
    session = Session(os.path.abspath(sys.argv[0]))
    for line in requests:
        reply = session.reply(line.decode())
        flush()
        replies.write(json.dumps(reply).encode() + b"\n")
        replies.flush()


if __name__ == "__main__":
    main()
