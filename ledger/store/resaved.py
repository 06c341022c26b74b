"""An export's lines as they were written, after PowerShell or Notepad has saved them again."""

import codecs
import io
import zlib
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from json import detect_encoding
from typing import IO, Any, cast

from ledger.errors import LedgerError

_MAX_LINE = 256 << 20
_MAX_FIRST_LINE = 1 << 16  # so that a file that is no export is not read whole
# Those in which PowerShell takes a file or a program's output to be, in the US and western Europe.
_CODE_PAGES = ("cp1252", "cp437", "cp850")


def lines_of(source: IO[bytes], name: str) -> Iterator[tuple[int, bytes]]:
    """Each line that is not blank, in UTF-8, with its number. It uses `source` up."""
    number, most = 0, _MAX_FIRST_LINE
    try:
        buffer = io.BufferedReader(cast(Any, source))
        text = io.TextIOWrapper(buffer, detect_encoding(buffer.peek(4)), "surrogateescape")
        while line := text.readline(most):
            number += 1
            if not line.isspace():
                most = _MAX_LINE
                yield number, line.encode(errors="surrogateescape")
    except (OSError, EOFError, UnicodeError, zlib.error) as error:
        raise LedgerError(f"cannot read {name} after line {number}: {error}") from error


def ungarbled(line: bytes) -> Iterator[bytes]:
    """What the line was, if a code page has garbled its accents. Only its hash can tell which."""
    if line.isascii():
        return
    yield codecs.charmap_decode(line, "strict", _characters("cp1252"))[0].encode()
    for page in _CODE_PAGES:
        with suppress(ValueError):
            yield bytes(map(_characters(page).index, line.decode()))


@cache
def _characters(page: str) -> Any:
    """Windows reads a byte that its page leaves out as the control character of that number."""
    return "".join(bytes([byte]).decode(page, "ignore") or chr(byte) for byte in range(256))
