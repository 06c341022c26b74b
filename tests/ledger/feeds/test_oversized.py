"""Input that is small on disk and vast in memory gets a clear answer, under a cap on memory."""

import gzip
import io
import json
import subprocess
import sys
import zipfile
from datetime import date, datetime

import pytest

from ledger.feeds import FeedOptions, read_rows
from ledger.feeds.formats.sheets import sheets_of
from tests.ledger.feeds.formats.test_workbooks import HEADER, ROW, xls, xlsx
from tests.support import ROOT

CAP = 300 << 20
# Runs each command in one capped process, where running out of memory is a traceback.
CAPPED = f"""
import json, resource, sys
resource.setrlimit(resource.RLIMIT_AS, ({CAP}, {CAP}))
from click.testing import CliRunner
from ledger.cli import cli
for words in json.load(sys.stdin):
    result = CliRunner().invoke(cli, ["--db", "x.db", *words], catch_exceptions=False)
    print(json.dumps([result.exit_code, result.output[:2000]]))
"""
INTERVAL = '{"type":"pai_recorded","start":"2029-07-18T16:00:00-04:00","performance":[%s]}\n'
TABLE = "type,delivery_year,scope\nyear_opened,2029/2030,market\n"


def filling(member):
    return ",".join([member] * (15_000_000 // (len(member) + 1)))


def patched(part, old, new):
    source, data = (
        zipfile.ZipFile(io.BytesIO(xlsx({"capacity_rated": [HEADER, ROW]}))),
        io.BytesIO(),
    )
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name in source.namelist():
            text = source.read(name).decode()
            archive.writestr(name, text.replace(old, new + old) if part in name else text)
    return data.getvalue()


def stray(column, row, content="><v>1</v></c>"):
    cell = f'<row r="{row}"><c r="{column}{row}"{content}</row>'
    return patched("sheet1", "</sheetData>", cell)


def long_strings():
    return xlsx({"capacity_rated": [HEADER, *[["y" * 32_000]] * 17_000]})


def stray_xls(text="x"):
    return xls(
        {"capacity_rated": [HEADER, ROW]}, lambda book: book.get_sheet(0).write(65_535, 255, text)
    )


FILES = {
    "row.xlsx": (lambda: stray("R", 1_048_576), "in column 18, which has no label"),
    "column.xlsx": (lambda: stray("XFD", 1_200), "in column 16384, which has no label"),
    "strings.xlsx": (long_strings, "MB of text"),
    "empty.xlsx": (lambda: patched("sharedS", "</sst>", "<si/>" * 5_000_000), "empty strings"),
    "far.xls": (stray_xls, "in column 256, which has no label"),
    "readings.jsonl": (lambda: INTERVAL % filling("{}"), "250,000 objects"),
    "readings.json": (lambda: f"[{INTERVAL % filling('{}')}]", "250,000 objects"),
    "numbers.jsonl": (lambda: INTERVAL % filling("1.5"), "1,000,000 values"),
    "fewer.jsonl": (lambda: INTERVAL % ",".join(["{}"] * 60_000), "limit of 50,000"),
    "keys.jsonl": (lambda: json.dumps(dict.fromkeys(range(100_000))), "limit of 1,000"),
    "items.json": (lambda: f'{{"items":[{filling("{}")}]}}', "250,000 objects"),
    "cells.csv": (lambda: TABLE + filling("ab"), "1,000,000 values"),
    "text.csv": (lambda: TABLE + "x\n" * 7_000_000, "type: "),
    "lines.csv": (lambda: TABLE + "\n" * 15_000_000, "empty lines"),
    "lines.jsonl": (lambda: INTERVAL % "" + "\n" * 15_000_000, "empty lines"),
    "line.txt.gz": (lambda: gzip.compress(b"x" * 200_000_000, 1), "200 times"),
    "deep.toml": (lambda: "a." * 400_000 + "a = 1", "nested too deeply"),
}
OTHERS = {
    ("import", "row.xlsx"): "stray cells",
    ("import", "far.xls"): "stray cells",
    ("clear", "bra", "row.xlsx", "--demand", "text.csv"): "price: is missing",
    ("restore", "line.txt.gz"): "was not written by",
    ("restore", "readings.jsonl"): "was not written by",
}


def capped(folder, commands):
    done = subprocess.run(
        [sys.executable, "-c", CAPPED],
        input=json.dumps(commands),
        capture_output=True,
        text=True,
        cwd=folder,
        env={"OPENBLAS_NUM_THREADS": "1", "PYTHONPATH": str(ROOT)},
    )
    assert done.returncode == 0, done.stderr[-2000:]
    return [json.loads(line) for line in done.stdout.splitlines()]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
def test_each_is_refused_for_its_true_cause(tmp_path):
    causes = {}
    for name, (make, cause) in FILES.items():
        content = make()
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        is_mapping = name.endswith(".toml")
        causes[("append", "text.csv", "--map", name) if is_mapping else ("append", name)] = cause
    causes |= OTHERS
    outcomes = capped(tmp_path, list(causes))
    for (words, cause), (status, output) in zip(causes.items(), outcomes, strict=True):
        assert status == 1 and cause in output, (words, output)
    assert not (tmp_path / "x.db").exists()


BLANKS = [' s="0"/>', "><v/></c>", ' t="inlineStr"><is><t xml:space="preserve"> </t></is></c>']


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
def test_what_is_large_only_in_its_span_or_its_repeats_is_read(tmp_path):
    files = {f"{n}.xlsx": stray("XFD", 1_048_576, blank) for n, blank in enumerate(BLANKS)}
    files["space.xls"] = stray_xls(" ")
    files["empty.xlsx"] = patched("sharedS", "</sst>", "<si><t/></si>" * 20_000)
    files["terms.xlsx"] = xlsx(
        {"capacity_rated": [HEADER, ROW], "Terms": [["y" * 32_000]] * 12_000}
    )
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    # A rating needs its year, so this refusal shows that the row was read.
    for status, output in capped(tmp_path, [("append", name) for name in files]):
        assert status == 1 and "[capacity_rated], row 2" in output and "stray" not in output


@pytest.mark.parametrize("save", [xlsx, xls])
def test_a_sheet_has_the_same_cells_however_it_is_read(save, monkeypatch):
    day, moment = date(2029, 6, 1), datetime.fromisoformat("2029-07-18 16:05")
    data = save({"A": [[None, "a & <b>", 1.5], [], [True, day, moment, " ", 45_000], [1.5, "0"]]})

    def filled():
        rows = sheets_of(io.BytesIO(data))[0].load().rows
        return [(row, cells) for row, cells in rows if cells.count(None) < len(cells)]

    whole = filled()
    monkeypatch.setattr("ledger.feeds.limits.MAX_SHEET_CELLS", 19)
    assert filled() == whole and len(whole) == 3


def test_empty_rows_that_are_only_formatted_are_passed_over(read):
    empty = "".join(f'<row r="{n}"><c r="A{n}" s="0"/></row>' for n in range(3, 60_000))
    last = '<row r="60000"><c r="A60000" t="e"><v>#REF!</v></c></row>'
    result = read(patched("sheet1", "</sheetData>", empty + last))
    assert (result.rows, result.places[0][0]) == ([2], 60_000)


def test_totals_are_found_in_a_table_that_is_longer_than_what_is_held(read, monkeypatch):
    monkeypatch.setattr("ledger.feeds.layout.nearby._CELLS_IN_REACH", 50)
    lines = ["party,month,item,amount"]
    for group in range(40):
        lines += [f"A,2029-06,x,{group + n}" for n in (1, 2, 3)]
        lines.append(f"A,2029-06,Total for group {group},{3 * group + 6}")
    lines.append(f",,,{sum(3 * group + 6 for group in range(40))}")
    assert len(read("\n".join(lines), "invoice_received").events) == 120


def test_an_array_is_read_across_the_stretches_that_are_held(read, monkeypatch):
    monkeypatch.setattr("ledger.feeds.formats.json_rows._BLOCK", 7)
    monkeypatch.setattr("ledger.feeds.formats.json_rows.MAX_VALUES", 12)
    rows = [{"party": "\u00e9", "month": "2029-06", "item": "x", "amount": n} for n in range(200)]
    found = read(json.dumps(rows, indent=1), "invoice_received")
    assert found.column("amount") == [str(n) for n in range(200)]


def test_a_program_s_oversized_row_is_refused():
    row = json.loads(INTERVAL % "") | {"performance": [{}] * 3_000_000}
    [problem] = read_rows([row], FeedOptions()).problems
    assert "limit of 50,000" in problem.message
