"""The MW that stand after several files have replaced each other."""

import json
import random

import pytest

from ledger import InputError, Ledger
from tests.ledger.admission.resending.test_replacing import CASES, award, awarded, send


@pytest.fixture
def book(tmp_path):
    book = Ledger(tmp_path / "ledger.db")
    book.append_files(CASES / "setup.jsonl")
    return book


def rating(mw, start="2029-06-01", end="2030-05-31"):
    names = {"resource": "CEDAR-4", "party": "CEDAR", "start": start, "end": end}
    return {"type": "capacity_rated", "icap_mw": mw, **names}


def committed(book, as_of):
    rows = book.positions(day="2029-06-01", party="CEDAR", as_of=as_of)
    return sum(row["committed_mw"] for row in rows)


def owned(book):
    [row] = book.positions(day="2029-07-10", resource="CEDAR-4")
    return row["owned_mw"]


@pytest.mark.parametrize("more", ["", "id", "posted_at"])
def test_only_the_last_file_counts(book, more):
    chance = random.Random(more)
    facts = [rating(160), rating(170), rating(90, "2029-07-10", "2029-07-20")]
    for _ in range(12):
        mws = chance.choices([5, 7, 11], k=chance.randint(1, 3))
        extras = {"id": ["A", "B", "C"], "posted_at": ["2026-01-01", "2026-02-01", "2026-03-01"]}
        values = chance.sample(extras.get(more, range(3)), 3)
        awards = [award(mw, **({more: values[n]} if more else {})) for n, mw in enumerate(mws)]
        ratings = [chance.choice(facts[:2]), facts[2]][:: chance.choice([1, -1])]
        send(book, *awards, *ratings)
        assert (awarded(book), owned(book)) == (sum(mws), ratings[-1]["icap_mw"])
        assert send(book, *awards, *ratings).added == 0


def test_a_correction_that_keeps_its_date_is_never_seen_beside_the_original(book):
    later = award(10, "CEDAR-4", posted_at="2026-03-01")
    for mw in (100, 95):
        send(book, award(mw, posted_at="2026-01-01"), later)
    assert [committed(book, day) for day in ("2026-02-01", "2026-04-01")] == [95, 105]


def test_a_version_comes_back_only_once_the_last_has_gone(book):
    for mw, month in ((100, 1), (95, 3), (90, 5), (100, 1)):
        send(book, award(mw, posted_at=f"2026-0{month}-01"))
    assert [committed(book, f"2026-0{month}-01") for month in (2, 4, 6)] == [100, 95, 100]


def test_a_row_that_moves_to_another_file_belongs_to_that_one(book, tmp_path):
    def save(name, *mws):
        rows = "".join(f"29/30,CEDAR-1,CEDAR,{mw}\n" for mw in mws)
        (folder / name).write_text(f"delivery_year,resource,party,mw\n{rows}")

    (folder := tmp_path / "awards").mkdir()
    for east, west in (((1, 20), (300,)), ((1,), (20, 300))):
        save("east.csv", *east)
        save("west.csv", *west)
        book.append_files(folder, type="auction_cleared", replace=True)
    assert book.append_files(folder / "east.csv", type="auction_cleared", replace=True).added == 0
    assert awarded(book) == 321


def test_a_replacement_warns_of_a_row_that_it_cannot_void(book):
    send(book, award(100, id="A"), award(10, "CEDAR-4"))
    book.append([award(90, supersedes="A")])
    [warning] = send(book, award(95), award(10, "CEDAR-4")).warnings
    assert "both count" in warning


def test_two_sources_with_rows_alike_each_replace_their_own_in_peace(book):
    book.append([award(60)], source="east")
    send(book, award(40))
    send(book, award(35), strict=True)
    assert awarded(book) == 95


def test_readings_that_outlive_their_interval_are_warned_of(book):
    def intervals(*times):
        return [
            {"type": "pai_recorded", "start": f"2029-07-18T{at}:00-04:00", "balancing_ratio": "0.8"}
            for at in times
        ]

    send(book, *intervals("16:50", "16:55", "18:00"))
    book.append_files(CASES / "meter-emergency.csv", type="pai_recorded", into_intervals=True)
    assert send(book, *intervals("16:50", "16:55")).warnings == []
    [warning] = send(book, *intervals("16:50")).warnings
    assert "2029-07-18T16:55" in warning and "meter-emergency.csv" in warning


def test_rights_for_part_of_a_year_replace_only_their_own_days(book):
    def rights(mw, **days):
        names = {"delivery_year": "29/30", "lda": "EAST", "party": "CEDAR"}
        return {"type": "ictr_granted", **names, "mw": mw, **days}

    book.append([{"type": "lda_defined", "delivery_year": "29/30", "lda": "EAST", "parent": "RTO"}])
    send(book, rights(10))
    result = send(book, rights(3, start="2029-07-01", end="2029-07-31"))
    assert result.voided == [] and "only partly" in result.warnings[0]


def test_a_correction_of_a_replaced_row_is_sent_to_its_latest_edition(book):
    send(book, award(100, id="A"))
    send(book, award(95, id="A"))
    with pytest.raises(InputError, match="by its id 'A~2'"):
        book.append([award(90, supersedes="A")])


def test_a_fact_that_another_source_overrules_is_told_what_would_help(book):
    send(book, rating(160))
    book.append([rating(170)], source="other")
    [warning] = send(book, rating(160)).warnings
    assert "void that event" in warning and "--replace" not in warning


@pytest.mark.parametrize(("second", "warns"), [(95, True), (100, False)])
def test_two_versions_of_a_file_in_one_batch_are_warned_of(book, tmp_path, second, warns):
    for folder, mw in (("old", 100), ("new", second)):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "awards.jsonl").write_text(json.dumps(award(mw)))
    result = book.append_files(tmp_path / "old", tmp_path / "new", replace=True)
    assert ["both count" in warning for warning in result.warnings] == [True] * warns
