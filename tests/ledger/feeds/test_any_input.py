"""Any input gives events or a refusal, never a traceback. FUZZ_ROUNDS=50 runs 50 times as long."""

import csv
import io
import json
import zipfile
from contextlib import suppress
from datetime import date, datetime, time
from decimal import Decimal

from attrs import asdict
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from events.clock import EASTERN
from ledger.errors import LedgerError
from ledger.feeds import FeedOptions
from ledger.feeds.formats.cells import EPOCH_1900
from ledger.feeds.formats.number_formats import showing
from ledger.feeds.mapping import options_from
from ledger.feeds.steps.numbering import hour_number
from ledger.feeds.tables.columns import event_columns
from ledger.feeds.values.cleaning import Cleaning
from ledger.feeds.values.dates import Dates
from ledger.feeds.values.numbers import Numbers
from ledger.feeds.values.units import unit_of, units_in
from ledger.feeds.values.zones import zone_of
from tests.ledger.feeds.formats.test_workbooks import HEADER, ROW, xlsx
from tests.ledger.feeds.test_fuzz import ROUNDS, check

seeded = settings(
    max_examples=60 * ROUNDS,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)


def one_of(words):
    return st.sampled_from(words.split("|"))


def joined(words, most=6):
    return st.lists(one_of(words) | st.text(max_size=2), max_size=most).map("".join)


DAYS = "6/1/2029|11/4/2029|3/10/2030|2029-07-18|9999-12-31|0001-01-01|47270.5|Jun-29|29/30"
FIGURES = "0|1|2|3|24|25|1,234.5|(7)|5 CR|5%|1e999|1e-40|999999999999999|-|NULL|#N/A|7:00|0.1"
MARKS = "| |-|/|.|,|:|T|Z|+23:59|PM|$|%|(|)|e|CR|kW|24:00|\u0663|\u00b2|\u0130|\u017f"
LABEL_WORDS = (
    "PLC|HE|(|)|[| |_|kW|MWh|$|000|/|day|month|%|UTC|-19:59|+24|CT|EST|\u0130|\u017f|\u212a"
)
VALUES = joined(f"{DAYS}|{FIGURES}|{MARKS}", 4)
TYPED = st.decimals() | st.dates() | st.datetimes() | st.times() | st.booleans()
KINDS = st.sampled_from(sorted(event_columns().items()))

# A type, its labels, and a row that is right for them.
TABLES = [
    ("pai_recorded", "Date|HE|Resource|Actual (kWh)|Extra", "11/4/2029|2|A|5|x"),
    ("pai_recorded", "Date|Hour Beginning (CT)|A|B (MWh)|Total", "3/10/2030|1|1|2|3"),
    ("pai_recorded", "start|end|resource|actual_mw|minutes", "2029-07-18 16:00||A|5|5"),
    ("obligation_set", "Party|Zone|Date|Peak Load (kW)|Extra", "A|PS|6/1/2029|5|x"),
    ("obligation_set", "Party|Date|PS|PL|Net", "A|6/1/2029|1|2|3"),
    ("invoice_received", "Party|Month|Item|Charges ($000)|Credit", "A|Jun-29|x|5|"),
    ("auction_cleared", "Delivery Year|Resource|Party|MW|Note", "29/30|G|A|999999999999999|x"),
]
CELLS = one_of(f"{DAYS}|{FIGURES}||Total|A Total|Subtotal|All|kW|Page 1|Date|HE|type") | VALUES
OPTIONS = st.fixed_dictionaries(
    {},
    optional={
        "wide": one_of(
            "zone=peak_load_mw|resource=actual_mw|hour_end=actual_mw|day=ucap_mw|item=amount"
            "|type=mw|party=party|rules=performance|start=end"
        ),
        "where": one_of("Extra=x|Extra!=x|Date=6/1/2029|HE!=2|zone=PS|MW=1e999|Party=|type=x"),
        "unit": one_of("actual_mw=MWh|peak_load_mw=GW|amount=$000|party=kW|mw=%|minutes=kW"),
        "set": one_of("minutes=7|day=6/1/2029|day=x|party=A|start=9999-12-31|rules=[|type=x"),
        "map": one_of("Extra=|Date=start|Date=end|HE=day|Extra=type|Party=performance|A=rules"),
        "signs": one_of("by-item|charges-positive"),
        "sum": st.just(True),
    },
)


@st.composite
def tables(draw):
    type, *lines = draw(st.sampled_from(TABLES))
    header, row = (line.split("|") for line in lines)
    rows = [header, *(list(row) for _ in range(draw(st.integers(0, 4))))]
    for _ in range(draw(st.integers(0, 4))):
        draw(st.sampled_from(rows))[draw(st.integers(0, 4))] = draw(CELLS)
    if draw(st.booleans()):
        rows.insert(draw(st.integers(0, len(rows))), draw(st.lists(CELLS, max_size=6)))
    return type, rows


def as_csv(rows):
    text = io.StringIO()
    csv.writer(text, escapechar="\\").writerows(rows)
    return text.getvalue()


def as_json(rows):
    return json.dumps({"items": [dict(zip(rows[0], row, strict=False)) for row in rows[1:]]})


def as_book(rows):
    typed = {"6/1/2029": date(2029, 6, 1), "7:00": time(7), "5": 5, "3": 3, "0.1": 1e300}
    typed["2029-07-18 16:00"] = datetime.combine(date(2029, 7, 18), time(16))
    rows = [[typed.get(cell, cell) for cell in row] for row in rows]
    return xlsx({"Detail": rows, "Other": [row[1:] for row in rows[:2]], "Summary": rows[:2]})


@settings(seeded, max_examples=200 * ROUNDS)
@given(KINDS, VALUES | TYPED, st.sampled_from([None, True]), st.sampled_from([None, ".", ","]))
def test_a_cell_of_any_kind(column, value, day_first, mark):
    name, kind = column
    dates = Dates(day_first, EPOCH_1900, lambda note: None)
    cleaning = Cleaning(Numbers(mark, lambda note: None), dates, {}, is_table=True)
    with suppress(ValueError):
        found = cleaning.cleaner(name, kind, zone=EASTERN)(value)
        assert found is None or kind.parse(found) is not None


@seeded
@given(joined(LABEL_WORDS), KINDS)
def test_a_label(label, column):
    assert all(abs(unit.exponent) <= 6 for unit in units_in(label))
    with suppress(ValueError):
        unit_of(*column, label, [label], is_reading=True)
    with suppress(ValueError):
        assert datetime(2029, 7, 1, tzinfo=zone_of(label)).utcoffset() is not None


@seeded
@given(joined(f"HE|HB|00|{FIGURES}|{MARKS}", 3) | TYPED)
def test_an_hour(cell):
    with suppress(ValueError):
        assert hour_number(cell) in (None, *range(100))


@seeded
@given(joined('#|0|,|.|;|%|"|\\|CR|DR| |_'), st.decimals(allow_nan=False, allow_infinity=False))
def test_a_number_format_keeps_the_size_of_its_figure(code, number):
    shown = (showing(code) or Decimal)(number)
    assert Decimal(str(shown).split()[0]).copy_abs() == number.copy_abs()


@settings(seeded, max_examples=150 * ROUNDS)
@given(tables(), OPTIONS, st.sampled_from([as_csv, as_csv, as_csv, as_json, as_json, as_book]))
def test_a_table_with_any_options(read, table, given, save):
    type, rows = table
    result = read(save(rows), **asdict(options_from(type=type, **given), recurse=False))
    check(result, placed=False)


@seeded
@given(
    st.lists(
        st.tuples(
            one_of('| r="A3"| r="F2"| r="XFD3"| r="A0"| r="ZZZ9"| r="A99999999999"| r=""'),
            one_of('| t="s"| t="e"| t="str"| t="inlineStr"| t="b"| t="d"| s="1"| s="999"'),
            one_of("|<v>1</v>|<v>-1</v>|<v>1e400</v>|<v>x</v>|<v/>|<f/>|<is><t>x</t></is>"),
        ),
        max_size=3,
    ),
    one_of("A2:A9|A1:XFD1048576|F9:A1|Z2:Z3|A0:A2|A|"),
)
def test_a_sheet_s_xml(read, cells, merge):
    row = "".join(f"<c{at}{kind}>{value}</c>" for at, kind, value in cells)
    tail = f'<row r="3">{row}</row></sheetData><mergeCells><mergeCell ref="{merge}"/></mergeCells>'
    source, data = (
        zipfile.ZipFile(io.BytesIO(xlsx({"capacity_rated": [HEADER, ROW]}))),
        io.BytesIO(),
    )
    with zipfile.ZipFile(data, "w") as archive:
        for name in source.namelist():
            archive.writestr(name, source.read(name).replace(b"</sheetData>", tail.encode()))
    check(read(data.getvalue()))


KEYS = one_of(
    "type|where|wide|unit|sum|signs|source|encoding|ignore|sheets|columns|constants|values"
    "|party|day|amount|item|rules|Extra|"
)
SETTINGS = st.recursive(
    KEYS
    | CELLS
    | one_of("a=b|=|zone=mw|invoice_received|utf-16|\0")
    | st.sampled_from([True, 1, None]),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(KEYS, inner, max_size=2),
    max_leaves=4,
)


@seeded
@given(st.dictionaries(KEYS, SETTINGS, max_size=3).map(json.dumps) | joined('a|=|"|[|]|.|\n|1|{|}'))
def test_a_mapping_file(read, tmp_path, text):
    (tmp_path / "map").write_text(text, encoding="utf-8")
    with suppress(LedgerError):
        options = asdict(options_from(map=tmp_path / "map"), recurse=False)
        table = "type,party,month,item,amount\ninvoice_received,A,2029-06,x,5"
        check(read(table, **options), placed=False)


@seeded
@given(one_of("map|set|where|wide|unit|sheet|encoding"), joined("=|!|,|:|item|mw|kW|zone| |\0"))
def test_an_option_s_words(name, text):
    with suppress(LedgerError):
        assert isinstance(options_from(**{name: text}), FeedOptions)
