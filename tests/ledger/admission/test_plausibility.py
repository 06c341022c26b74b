"""Figures that cannot be right for PJM are taken, with a warning."""

import pytest

from events.codec import EVENT_TYPES
from events.records import fields_of
from ledger.admission.plausibility import _ceiling
from tests.ledger.pjm_import import synthetic
from tests.ledger.store.logs import (
    YEAR,
    add,
    award,
    interval,
    lda,
    market,
    obligation,
    rating,
    unit,
)
from tests.support import FIXTURES, WORKBOOKS, run

WORDS = "cannot be right for PJM"
INVOICE = {"type": "invoice_received", "party": "LOAD", "month": "2029-06", "item": "x"}
OPENED = {"type": "year_opened", "delivery_year": YEAR, "scope": "market"}


def warnings(tmp_path, *rows):
    return [text for text in add(market(tmp_path), *rows).warnings if WORDS in text]


@pytest.mark.parametrize(
    ("row", "field"),
    [
        (award("10000.1"), "mw"),
        (award(price="5000.01"), "price"),
        (rating("1234567890123"), "icap_mw"),
        (obligation("250001"), "ucap_mw"),
        (lda("EAST", "RTO", net_cone="107000"), "net_cone"),
        (interval(readings={"UNIT": "95000"}), "performance.actual_mw"),
        (interval(readings={"UNIT": "-10000.5"}), "performance.actual_mw"),
        (OPENED | {"rules": {"deficiency_floor": "20000"}}, "rules.deficiency_floor"),
        (INVOICE | {"amount": "-123456789012"}, "amount"),
    ],
)
def test_an_impossible_figure_is_named(tmp_path, row, field):
    [warning] = warnings(tmp_path, row)
    assert warning.startswith(f"feed.jsonl, row 1, {field}: ")
    assert "supersede" in warning


def test_large_figures_that_can_be_right_pass_quietly(tmp_path):
    assert not warnings(
        tmp_path,
        award("10000", price="5000", make_whole_amount="900000"),
        unit("SUPPLY-RTO"),
        award("80000", resource="SUPPLY-RTO", imported=True),
        obligation("160000"),
        interval(readings={"UNIT": "10000", "SUPPLY-RTO": "75000"}, bonus_rate="6000"),
        INVOICE | {"amount": "-900000000"},
    )


@pytest.mark.parametrize(
    ("scope", "icap_mw", "count"),
    [("market", "80000", 0), ("market", "80", 1), ("participant", "80000", 2)],
)
def test_a_rating_bears_out_an_area_s_award_only_in_a_market(tmp_path, scope, icap_mw, count):
    rows = [rating(icap_mw, resource="SUPPLY"), award("80000", resource="SUPPLY")]
    assert len(warnings(tmp_path, OPENED | {"scope": scope}, unit("SUPPLY"), *rows)) == count


def test_a_column_in_the_wrong_unit_is_one_warning(tmp_path):
    [warning] = warnings(tmp_path, award("1"), *(award(f"{mw}000") for mw in (20, 30, 40)))
    assert "row 2, mw: 20000 for UNIT" in warning and "2 more" in warning


def test_every_unbounded_figure_of_every_event_has_a_ceiling():
    def unwatched(cls):
        for name, (kind, *_) in fields_of(cls).items():
            if kind.member:
                yield from unwatched(kind.member)
            elif kind.form == "decimal" and kind.maximum is None and not _ceiling(name, kind):
                yield f"{cls.__name__}.{name}"

    assert [name for cls in EVENT_TYPES.values() for name in unwatched(cls)] == []


def test_the_examples_the_demo_and_imports_bring_no_such_warning(tmp_path):
    commands = [["append", feed] for feed in (FIXTURES / "examples").glob("*.jsonl")]
    books = sorted(WORKBOOKS.glob("*.xlsx")) or [synthetic.results(tmp_path / "results.xlsx")]
    for number, words in enumerate([*commands, ["demo"], ["import", *books]]):
        result = run(*words, db=tmp_path / f"{number}.db")
        assert result.exit_code == 0 and WORDS not in result.output, words
