"""Text as editors and CAN tools save it."""

from __future__ import annotations

import codecs
import re
from pathlib import Path

from ...link.messages import InputError

MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # begins with UTF-16's mark, so it comes first
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
DOS_END_OF_FILE = "\x1a"


def read_text(path: Path, max_bytes: int, code_page: str | None = None) -> str:
    """`code_page` is assumed for a file that is not Unicode."""
    try:
        with path.open("rb") as file:
            data = file.read(max_bytes + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}; check the path") from error
    if len(data) > max_bytes:
        raise InputError(f"{path}: the file is over {max_bytes >> 10} kB; keep only what is in use")
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError as error:
        if code_page is None:
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError(f"{path}:{line}: the encoding is unknown; save the file as UTF-8") from error
        text = data.decode(code_page, errors="replace")
    if "\0" in text:
        raise InputError(f"{path}: the file is binary, or in an unknown encoding; save it as UTF-8 text")
    # No-break spaces come with text that is copied from a web page or a PDF.
    return re.sub(r"\r\n?", "\n", text).replace("\N{NO-BREAK SPACE}", " ").rstrip(DOS_END_OF_FILE)


def _encoding(data: bytes) -> str:
    for mark, encoding in MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero beside the first ASCII character.
    return {0: "utf-16-be", 1: "utf-16-le"}.get(data[:2].find(0), "utf-8-sig")
