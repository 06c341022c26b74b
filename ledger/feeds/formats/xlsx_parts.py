"""Reads the XML parts of an xlsx file: its list of sheets, its strings and its styles."""

import re
from collections import defaultdict
from collections.abc import Callable
from functools import lru_cache
from typing import IO
from xml.parsers import expat

from ledger.feeds.formats.number_formats import Showing, showing
from ledger.feeds.limits import MAX_SHEET_CELLS, MB

Attributes = dict[str, str]

_MAX_XML_DEPTH = 100
_MAX_EMPTY_STRINGS = 1_000_000  # some programs write one for each blank cell
# Formatting a whole column can leave a million such rows. The next row must give its own number.
_EMPTY_ROWS = re.compile(
    rb'(?:<row [^<>]*+(?:(?<=/)>|>(?:<c [^<>]*+(?<=/)>)*+</row>)(?=<row r="))++'
)


def parse(
    part: IO[bytes],
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] = lambda name: None,
    text: Callable[[str], None] | None = None,
) -> None:
    """Calls back with each element's name, less any prefix."""
    depth = 0

    def on_start(name: str, attributes: Attributes) -> None:
        nonlocal depth
        depth += 1
        if depth > _MAX_XML_DEPTH:
            raise ValueError("its XML is nested too deeply")
        start(name.rpartition(":")[2] if ":" in name else name, attributes)

    def on_end(name: str) -> None:
        nonlocal depth
        depth -= 1
        end(name.rpartition(":")[2] if ":" in name else name)

    def on_doctype(*_: object) -> None:
        raise ValueError("its XML declares entities")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = on_start, on_end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = text, on_doctype
    while chunk := part.read(MB):
        parser.Parse(_EMPTY_ROWS.sub(b"", chunk))
    parser.Parse(b"", True)


@lru_cache(maxsize=1024)
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError("a cell has no valid address")
    return sum((ord(c) - 64) * 26**place for place, c in enumerate(letters.upper()[::-1])) - 1


def position_of(address: str) -> tuple[int, int]:
    """The row and the column, from 0."""
    letters = address.rstrip("0123456789")
    return int(address[len(letters) :]) - 1, _column(letters)


def next_position(last: tuple[int, int], name: str, attributes: Attributes) -> tuple[int, int]:
    """Where a row or a cell starts. One with no address follows the last."""
    address = attributes.get("r")
    if name == "row":
        return int(address) - 1 if address else last[0] + 1, -1
    return position_of(address) if address else (last[0], last[1] + 1)


def elements(part: IO[bytes]) -> dict[str, list[Attributes]]:
    """The attributes of each element of a small part, by the element's name."""
    found = defaultdict(list)

    def start(name: str, attributes: Attributes) -> None:
        if name in ("sheet", "workbookPr", "calcPr", "Relationship"):
            found[name].append({key.rpartition(":")[2]: v for key, v in attributes.items()})

    parse(part, start)
    return found


def string_lengths(part: IO[bytes]) -> list[int]:
    """The length of each shared string."""
    lengths: list[int] = []
    empty = 0

    def start(name: str, attributes: Attributes) -> None:
        nonlocal empty
        if name == "si":
            empty += lengths[-1:] == [0]
            if empty > _MAX_EMPTY_STRINGS:
                raise ValueError("it has too many empty strings")
            lengths.append(0)
        elif name == "sst" and int(attributes.get("uniqueCount", 0)) > MAX_SHEET_CELLS:
            raise ValueError("it claims too many strings")

    def text(data: str) -> None:
        if lengths:
            lengths[-1] += len(data)

    parse(part, start, text=text)
    return lengths


def telling_styles(part: IO[bytes]) -> dict[str, Showing]:
    """The cell styles that change what a figure means, by their numbers."""
    formats, styles = {"9": "0%", "10": "0.00%"}, list[str]()

    def start(name: str, attributes: Attributes) -> None:
        if name == "numFmt":
            formats.setdefault(attributes.get("numFmtId", ""), attributes.get("formatCode", ""))
        elif name == "cellXfs":
            styles.clear()  # those before it are named styles, which cells do not point to
        elif name == "xf":
            styles.append(attributes.get("numFmtId", ""))

    parse(part, start)
    shown = {id: showing(code) for id, code in formats.items()}
    return {str(n): show for n, id in enumerate(styles) if (show := shown.get(id))}
