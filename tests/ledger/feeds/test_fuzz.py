"""Seeded fuzzing. FUZZ_ROUNDS=100 makes it a hundred times as long."""

import io
import json
import os
import random
import zipfile
from datetime import date
from decimal import Decimal

import pytest
import xlwt

from events.codec import event_from, payload_of
from ledger.feeds.tables.columns import FEED_TYPES
from ledger.feeds.templates.blanks import csv_template, xlsx_template
from tests.support import FIXTURES

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "1"))
SPLINTERS = [
    *(bytes([byte]) for byte in b"\",;\t\n\r\0\xff{}[]:()-$%.eE 019<>/'\\#"),
    *b"null true NaN 1e999 24:00 9999 0000 Total \\ud800 \\u0000 {} [] 1,234 2/30/2029".split(),
    *(text.encode() for text in ("\ufeff", "\u0663", "\u00b2", "9" * 5000, "+23:59", "[" * 2000)),
]
VALUES = [None, True, "", " ", "x", -1, 10**20, 1.5, [], {}, [[]], [1], [{}], {"a": {}}, "\ud800"]
VALUES += ["9999-12-31", "0001-01-01 00:00+14", "2199-12-31 24:00", "(5)", "1e-99%", "47270.5", "{"]
LINES = (FIXTURES / "examples" / "performance-summer.jsonl").read_bytes().splitlines()
LINES = [*LINES[:8], LINES[-1]]
TEXTS = [
    *map(csv_template, FEED_TYPES),
    b"\n".join(LINES),
    b"[" + b",\n".join(LINES) + b"]",
    b"Title\ntype;end_utc;start;Hour Ending;resource;actual_mw\n"
    b"pai_recorded;7/18/2029 8:05 PM;18-Jul-29 16:00;7/18/2029 17;A;1.234,5\n;Total;;;;1.234\n",
]


def mutated(data, rng):
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(data) + 1)
        data = data[:at] + rng.choice([b"", *SPLINTERS]) + data[at + rng.choice((0, 0, 1, 2, 9)) :]
    return data


def check(result, placed=True):
    """Every event can be stored, and every problem has a place and a short message."""
    for sourced in result.feed.records:
        assert json.loads(payload_of(sourced.record))
        assert sourced.row >= 1
    for problem in result.feed.problems:
        assert problem.file or not placed  # an option is in no file
        assert 0 < len(problem.message) < 1000


def test_damaged_text(read):
    rng = random.Random(1)
    for _ in range(700 * ROUNDS):
        check(read(mutated(rng.choice(TEXTS), rng)))


def test_json_values_of_the_wrong_shape(read):
    rng = random.Random(2)
    for _ in range(400 * ROUNDS):
        row = json.loads(rng.choice([*LINES, LINES[-1], LINES[0]]))
        inner = row.get("rules") or row.get("performance", [row])[0]
        holder = rng.choice([row, inner])
        holder[rng.choice([*holder, "posted_at", "resource", "end", "note"])] = rng.choice(VALUES)
        result = read(json.dumps(row))
        check(result)
        assert len(result.rows) == (not result.places)
        try:
            strict = event_from(json.loads(json.dumps(row), parse_float=Decimal))
        except ValueError:
            continue
        assert result.events == [strict]


def test_damaged_xlsx(read):
    rng = random.Random(3)
    source = zipfile.ZipFile(io.BytesIO(xlsx_template("capacity_rated")))
    parts = {name: source.read(name) for name in source.namelist()}
    targets = [name for name in parts if name.startswith("xl/") and "theme" not in name]
    for _ in range(100 * ROUNDS):
        data, target = io.BytesIO(), rng.choice([*targets, *["xl/worksheets/sheet1.xml"] * 4])
        with zipfile.ZipFile(data, "w") as archive:
            for name, content in parts.items():
                archive.writestr(name, mutated(content, rng) if name == target else content)
        check(read(data.getvalue()))


def test_damaged_xls(read):
    rng = random.Random(4)
    book, data = xlwt.Workbook(), io.BytesIO()
    sheet, style = book.add_sheet("deficiency"), xlwt.easyxf(num_format_str="m/d/yy")
    cells = {"resource": "R", "party": 7, "start": date(2029, 6, 1), "end": 47300, "mw": 1.5}
    for column, (label, value) in enumerate(cells.items()):
        sheet.write(0, column, label)
        sheet.write(1, column, value, style if label == "start" else xlwt.Style.default_style)
    sheet.merge(2, 3, 0, 0)
    book.save(data)
    used = [at for at, byte in enumerate(data.getvalue()) if byte not in b"\0\xff "]
    for _ in range(150 * ROUNDS):
        damaged = bytearray(data.getvalue())
        for at in rng.sample(used, 2):
            damaged[at] = rng.choice([0, 1, 2, 127, 255, rng.randrange(256)])
        check(read(bytes(damaged)))


@pytest.mark.parametrize(("delimiter", "marks"), [(",", ",."), ("\t", ",."), (";", ".,")])
def test_written_amounts_read_back(read, delimiter, marks):
    rng = random.Random(5)
    amounts = [Decimal(rng.randrange(-(10**n), 10**n)).scaleb(-2) for n in range(1, 13)] * 20
    lines = [delimiter.join(["party", "month", "item", "amount"])]
    for amount in amounts:
        digits = format(abs(amount), rng.choice([",f", "f"])).translate(str.maketrans(",.", marks))
        form = rng.choice(["-{}", "({})", "-${}", "$({})", "{}-"] if amount < 0 else ["{}", "$ {}"])
        lines.append(delimiter.join(["A", "2029-06", "x", f'"{form.format(digits)}"']))
    events = read("\n".join(lines), "invoice_received").events
    assert [event.amount for event in events] == amounts
