"""Reports in pandas and in a notebook."""

import sys
from datetime import UTC, date, datetime
from decimal import Decimal
from itertools import count

import pytest

from ledger import LedgerError, Report
from ledger.reports.model import Column

UNITS = ("text", "money", "count", "day", "time", "flag")
COLUMNS = [Column(unit, unit) for unit in UNITS]
LARGE = Decimal("12345678901234567.89")
ROW = ("<b>A&B</b>", LARGE, 3, date(2029, 6, 1), datetime(2029, 6, 1, 18, tzinfo=UTC), True)


def test_money_stays_exact_in_a_frame():
    pandas = pytest.importorskip("pandas")
    frame = Report("T", COLUMNS, lambda: [ROW, ROW, (None,) * 6], ["careful"]).to_pandas()
    assert frame["money"].sum() == Decimal("24691357802469135.78")
    assert (frame["count"].sum(), frame["time"][0].hour) == (6, 14)
    assert frame["day"][0] == pandas.Timestamp("2029-06-01")
    assert frame.iloc[2].isna().all()
    assert frame.attrs["warnings"] == ["careful"]
    assert list(Report("T", COLUMNS, list).to_pandas()) == list(UNITS)


def test_without_pandas_it_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(LedgerError, match=r"capledger\[pandas\]"):
        Report("T", COLUMNS, list).to_pandas()


def test_the_table_is_escaped_and_reads_only_its_first_rows():
    endless = Report("<i>", COLUMNS, lambda: (ROW for _ in count()), ["<u>"], [("<s>", "<q>")])
    page = endless._repr_html_()
    assert page.count("&lt;b&gt;A&amp;B&lt;/b&gt;") == page.count("12,345,678,901,234,567.89") == 50
    assert "first 50 rows" in page
    assert [tag for tag in "biusq" if f"<{tag}>" in page or f"&lt;{tag}&gt;" not in page] == []
