"""A DBC whose messages are parsed one at a time, so that a fault in one spoils no other."""

from __future__ import annotations

import re
from collections import defaultdict
from pathlib import Path
from typing import Iterator, NamedTuple, cast

import cantools
from cantools.database.can import Database, Message

from ...link.messages import InputError
from .signals import FLOATS
from .text_file import read_text

CODE_PAGE = "cp1252"  # cantools' default for the format
MAX_BYTES = 16 * 2**20
LONGEST_FRAME = 64  # bytes, in CAN FD
LARGEST = 1e100

# A comment may run over many lines and quote anything, so it is matched whole.
COMMENT = r'CM_\s[^";\\]{0,200}"(?:[^"\\]|\\[\s\S])*"\s*;'
KEYWORD = (
    r"BO_|(?:VERSION|NS_|BS_|BU_|CM_|EV_|SG_MUL_VAL_|(?:BA|BU|VAL|SIG|ENVVAR|SGTYPE|CAT)_\w*)(?=[\s:]|\Z)"
)
STATEMENT = re.compile(rf"(?:^|(?<=;))[ \t]*(?:{COMMENT}|{KEYWORD})|//[^\n]*", re.MULTILINE)
HEADER = re.compile(r"BO_(?!TX_BU_)\s*(\w+)\s+([^\s:]+)")
# Of all attributes, only these change what is sent or heard.
ATTRIBUTE = r'"(?:GenMsgCycleTime|VFrameFormat|System(?:Message|Signal)LongSymbol)"'
DEFINITION = re.compile(rf"BA_DEF_(?:DEF_)?\s+(?:\w+\s+)?{ATTRIBUTE}")
DETAIL = re.compile(rf"(?:BA_\s+{ATTRIBUTE}\s*(?:BO_|SG_)|SIG_VALTYPE_|SG_MUL_VAL_)\s+(\d+)")
VALUE_NAMES = re.compile(r'VAL_\s+(\d+)\s+(\w+)(?:\s+-?\d+\s*"[^"\n]*")+\s*;\s*\Z')
LONG_NAME = re.compile(r'BA_\s+"SystemMessageLongSymbol"\s*BO_\s+(\d+)\s+"(\w+)"')


class Statement(NamedTuple):
    line: int
    text: str


class DbcError(Exception):
    pass


class Dbc:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._definitions: list[Statement] = []
        self._details: dict[str, list[Statement]] = defaultdict(list)  # by the ID as it is written
        self._blocks: dict[str, list[tuple[str, Statement]]] = defaultdict(list)  # by name
        self._parsed: dict[str, Message] = {}
        headers, long_names = [], {}
        for statement in _statements(read_text(path, MAX_BYTES, CODE_PAGE)):
            text = statement.text
            if match := HEADER.match(text):
                headers.append((match[1], match[2], statement))
            elif DEFINITION.match(text):
                self._definitions.append(statement)
            elif match := DETAIL.match(text) or VALUE_NAMES.match(text):
                self._details[match[1]].append(statement)
            if match := LONG_NAME.match(text):
                long_names[match[1]] = match[2]
        for frame_id, name, statement in headers:
            self._blocks[long_names.get(frame_id, name)].append((frame_id, statement))
        if not headers:
            raise InputError(f"{path}: the DBC has no messages; name the one for this bus")

    @property
    def names(self) -> list[str]:
        return list(self._blocks)

    def message(self, name: str) -> Message:
        if name not in self._parsed:
            self._parsed[name] = self._parse(name)
        return self._parsed[name]

    def _parse(self, name: str) -> Message:
        (frame_id, block), *twins = self._blocks[name]
        place = f"{self.path}:{block.line}"
        for _, twin in twins:
            if twin.text.split() != block.text.split():
                raise DbcError(f"{place}: {name} is defined again at line {twin.line}")
        words = set(re.findall(r"\w+", block.text))
        details = [each for each in self._details[frame_id] if not _is_left_over(each, words)]
        text = _on_their_lines([block, *self._definitions, *details])
        try:
            # The strict checks take time and memory by the declared lengths, so those are bounded first.
            _check_bounds(_load(text, strict=False))
            message = _load(text, strict=True)
        except Exception as error:  # cantools lets through whatever its parser meets
            problem = str(getattr(error, "e_dbc", None) or error)[:200].rstrip(".")
            raise DbcError(f"{place}: {problem}") from error
        if len({signal.name for signal in message.signals}) < len(message.signals):
            raise DbcError(f"{place}: two signals of {name} have the same name")
        return message


def _is_left_over(statement: Statement, words: set[str]) -> bool:
    """Names of values change no frame, and often outlive their signal."""
    match = VALUE_NAMES.match(statement.text)
    return match is not None and match[2] not in words


def _check_bounds(message: Message) -> None:
    if not 0 <= message.length <= LONGEST_FRAME:
        raise DbcError(f"{message.name} has {message.length} bytes, and a frame at most {LONGEST_FRAME}")
    for signal in message.signals:
        if not (0 <= signal.start < 8 * message.length and signal.length <= 8 * message.length):
            raise DbcError(f"{signal.name} does not fit in {message.name}")
        if signal.is_float and signal.length not in FLOATS:
            raise DbcError(f"{signal.name} is a float of {signal.length} bits")
        if not (1 / LARGEST < abs(signal.scale or 1) < LARGEST and abs(signal.offset) < LARGEST):
            raise DbcError(f"{signal.name} has a factor or an offset that cannot be computed with")


def _load(text: str, strict: bool) -> Message:
    messages = cast(Database, cantools.database.load_string(text, "dbc", strict=strict)).messages
    if len(messages) != 1:
        raise DbcError("this is not one message of a bus")
    return messages[0]


def _statements(text: str) -> Iterator[Statement]:
    """Each runs up to the next keyword, so a message has its signals, and any stray line among them."""
    starts = [match.start() for match in STATEMENT.finditer(text) if not match[0].startswith("//")]
    line = 1
    for before, start, end in zip([0, *starts], starts, [*starts[1:], len(text)]):
        line += text.count("\n", before, start)
        yield Statement(line, text[start:end].strip())


def _on_their_lines(statements: list[Statement]) -> str:
    """So that the parser's errors give the lines of the user's file."""
    parts, line = [], 1
    for statement in sorted(statements):
        parts.append("\n" * (statement.line - line) + statement.text)
        line = statement.line + statement.text.count("\n")
    return " ".join(parts) + "\n"
