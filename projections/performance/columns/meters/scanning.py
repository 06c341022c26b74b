"""Finds the columns in an interval's stored JSON by where its quotes are.

Decoding would make three objects for each of a storm's million readings. The stored form is fixed:
[{"resource":"G1","actual_mw":"10.5","dispatched":false},...]
"""

from decimal import Decimal
from typing import NamedTuple

import msgspec
import numpy as np

from events.readings import Readings, StoredReading
from projections.core.working import Fraction
from projections.performance.columns.vectors import Vector
from projections.performance.columns.wholes import Array

MW_FIELDS = ("actual_mw", "excused_mw", "scheduled_mw", "dispatched_mw")
_QUOTE = ord('"')
_INT64_DIGITS = 18
# A key's first letter and its length are enough to tell which it is.
_CODES = {name: ord(name[0]) + 256 * len(name) for name in StoredReading.__struct_fields__}


class Column(NamedTuple):
    givers: Array  # the places of the readings that give this field
    values: Vector  # one for each of them, and then a zero


class Scanned(NamedTuple):
    resources: bytes  # equal for intervals that name the same resources
    columns: dict[str, Column]  # `dispatched` is 1 or 0. A field that none gives is left out.


def scan(readings: Readings) -> Scanned:
    scanned = _scanned(readings.json) or _scanned(msgspec.json.encode(readings.stored()))
    assert scanned
    return scanned


def _scanned(json: bytes) -> Scanned | None:
    """None unless it is in the stored form."""
    characters = np.frombuffer(json, np.uint8)
    unescaped = json.replace(b"\\\\", b"__").replace(b'\\"', b"__") if b"\\" in json else json
    quotes = np.flatnonzero(np.frombuffer(unescaped, np.uint8) == _QUOTE)
    starts, ends = quotes[0::2] + 1, quotes[1::2]  # of each string
    keys = np.flatnonzero(characters[ends + 1] == ord(":"))
    key_starts, key_ends = starts[keys], ends[keys]
    codes = characters[key_starts] + 256 * (key_ends - key_starts)
    is_resource, is_flag = codes == _CODES["resource"], codes == _CODES["dispatched"]
    value_marks = characters[key_ends + 2]
    is_true, is_false = value_marks == ord("t"), value_marks == ord("f")
    if not (
        np.array_equal(is_resource, characters[key_starts - 2] == ord("{"))
        and np.where(is_flag, is_true | is_false, value_marks == _QUOTE).all()
    ):
        return None
    place_of_key = np.cumsum(is_resource) - 1

    def values_of(chosen: Array) -> bytes:
        """Each is followed by its closing quote."""
        strings = keys[chosen] + 1
        lengths = ends[strings] + 1 - starts[strings]
        shifts = np.repeat(starts[strings] - (np.cumsum(lengths) - lengths), lengths)
        return bytes(characters.take(shifts + np.arange(len(shifts))).data)

    columns = {}
    for field in MW_FIELDS:
        if len(chosen := np.flatnonzero(codes == _CODES[field])):
            columns[field] = Column(place_of_key[chosen], from_decimals(values_of(chosen) + b'0"'))
    if is_flag.any():
        flags = np.append(is_true[is_flag], False).astype(np.int64)
        columns["dispatched"] = Column(place_of_key[is_flag], Vector(flags))
    if sum(len(column.givers) for column in columns.values()) + is_resource.sum() < len(keys):
        return None
    return Scanned(values_of(np.flatnonzero(is_resource)), columns)


def from_decimals(texts: bytes) -> Vector:
    """Reads canonical decimals, each ended by a quote, by dropping their points."""
    characters = np.frombuffer(texts, np.uint8)
    marks = np.flatnonzero((characters == _QUOTE) | (characters == ord(".")))
    is_end = characters[marks] == _QUOTE
    gaps = np.diff(marks, prepend=-1) - 1
    follows_a_point = np.append(False, ~is_end[:-1])
    places = (gaps * follows_a_point)[is_end]
    most = int(places.max())
    if int(gaps[~follows_a_point].max()) + most > _INT64_DIGITS:
        # Given a text of one digit, quicktions 1.24 writes it over Python's shared zero byte.
        return Vector.of([Fraction(Decimal(text)) for text in texts.decode().split('"')[:-1]])
    digits = np.fromstring(texts.replace(b".", b""), np.int64, len(places), sep='"')
    return Vector(digits * (10 ** np.arange(most + 1))[most - places], 10**most)
