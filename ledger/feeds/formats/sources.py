"""From paths to bytes and text: folders, standard input, gzip and encodings."""

import codecs
import gzip
import io
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import IO

from ledger.feeds.limits import MAX_UNPACKED, MB, Refusal, check_unpacked

STDIN = Path("-")
SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".json", ".jsonl", ".ndjson", ".xlsx", ".xlsm", ".xls")

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_FOREIGN_WORD = re.compile(rb"([\x80-\xff])(?!\1)[\x80-\xff]{2}[\xc0-\xff]")
_NOT_FEEDS = {
    b"%PDF-": "a PDF",
    b"SQLite format 3\0": "a database",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "packed twice with gzip",
    b"BZh91": "packed with bzip2",
    b"\xfd7zXZ": "packed with xz",
    b"7z\xbc\xaf": "packed with 7-Zip",
    b"\x28\xb5\x2f\xfd": "packed with zstd",
    b"<?xml": "XML",
    b"<html": "a web page",
    b"<!DOCTYPE": "a web page",
}


def name_of(path: Path) -> str:
    # A name that is not valid in the file system's encoding could not be stored.
    return "<stdin>" if path == STDIN else re.sub("[\ud800-\udfff]", "?", str(path))


def suffix_of(path: Path) -> str:
    return Path(path.name.lower().removesuffix(".gz")).suffix


def files_in(folder: Path) -> tuple[list[Path], list[Path]]:
    """A folder's feed files in name order, and what else it visibly holds."""
    visible = (path for path in folder.iterdir() if not path.name.startswith((".", "~$")))
    paths = sorted(visible, key=lambda path: path.name)  # Windows would sort paths without case
    feeds = [p for p in paths if suffix_of(p) in SUFFIXES and not p.is_dir()]
    return feeds, sorted(set(paths) - set(feeds))


@contextmanager
def opened(path: Path) -> Iterator[IO[bytes]]:
    """The file's unpacked bytes, which can be read more than once."""
    with ExitStack() as stack:
        if path == STDIN and sys.stdin is None:
            raise Refusal("is closed; pipe a feed in, or name a file")
        file = sys.stdin.buffer if path == STDIN else stack.enter_context(path.open("rb"))
        if path == STDIN or not path.is_file():
            file = _copied(file, stack, packed_size=MAX_UNPACKED)
        if head_of(file, 2) == b"\x1f\x8b":
            size = size_of(file)
            try:
                file = _copied(stack.enter_context(gzip.open(file)), stack, size)
            except (EOFError, gzip.BadGzipFile, zlib.error) as error:
                raise Refusal(f"is a damaged gzip file ({error}); get a new copy") from None
        yield file


def _copied(stream: IO[bytes] | gzip.GzipFile, stack: ExitStack, packed_size: int) -> IO[bytes]:
    from tempfile import SpooledTemporaryFile

    copy = stack.enter_context(SpooledTemporaryFile(16 * MB))  # noqa: SIM115
    while chunk := stream.read(MB):
        copy.write(chunk)
        check_unpacked(copy.tell(), packed_size, MAX_UNPACKED)
    return copy


def head_of(file: IO[bytes], size: int) -> bytes:
    file.seek(0)
    head = file.read(size)
    file.seek(0)
    return head


def size_of(file: IO[bytes]) -> int:
    size = file.seek(0, io.SEEK_END)
    file.seek(0)
    return size


def encoding_of(file: IO[bytes], told: str | None) -> str:
    """An encoding in which the whole file is valid."""
    head = head_of(file, 1024)
    for magic, what in _NOT_FEEDS.items():
        if head.startswith(magic):
            raise Refusal(f"is {what}, not a feed; give CSV, TSV, xlsx, xls, JSON or JSON Lines")
    marked = next((name for mark, name in _MARKS if head.startswith(mark)), None)
    known = marked or told or _unmarked_utf16(head)
    encoding = known or "utf-8"
    row = _first_bad_row(file, encoding)
    if row is not None and not known and _may_be_western(file):
        encoding = "cp1252"
        row = _first_bad_row(file, encoding)
    if row is not None:
        what = "UTF-8 or Windows-1252" if encoding == "cp1252" and not known else encoding.upper()
        raise Refusal(
            f"is not {what.removesuffix('-SIG')} text; "
            "save the file as UTF-8, or pass its encoding with --encoding",
            row,
        )
    return encoding


def _unmarked_utf16(head: bytes) -> str | None:
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return encoding
    return None


def _chunks(file: IO[bytes]) -> Iterator[bytes]:
    file.seek(0)
    return iter(partial(file.read, MB), b"")


def _first_bad_row(file: IO[bytes], encoding: str) -> int | None:
    try:
        "".encode(encoding)  # refuses codecs such as zlib, which are not for text
        for _ in codecs.iterdecode(_chunks(file), encoding):
            pass
    except LookupError:
        raise Refusal(f"{encoding!r} is not an encoding; try utf-8, utf-16 or cp1252") from None
    except UnicodeError:
        row = 1
        try:
            for text in codecs.iterdecode(_chunks(file), encoding, "replace"):
                before, bad, _ = text.partition("\ufffd")
                row += before.count("\n")
                if bad:
                    break
        except UnicodeError:  # UTF-16 with no mark to give its byte order
            pass
        return row
    return None


def _may_be_western(file: IO[bytes]) -> bool:
    """Windows-1252 would garble damaged UTF-8, and the words of another alphabet."""
    if any(map(_FOREIGN_WORD.search, _chunks(file))):
        return False
    texts = codecs.iterdecode(_chunks(file), "utf-8", "ignore")
    return all(text.isascii() for text in texts)


@contextmanager
def text_of(file: IO[bytes], encoding: str) -> Iterator[IO[str]]:
    """The file from its start, with every kind of line ending read as a newline."""
    file.seek(0)
    text = io.TextIOWrapper(file, encoding)
    try:
        yield text
    finally:
        if not file.closed:
            text.detach()
