import json
import shutil
from decimal import Decimal

import pytest

from ledger import InputError, Ledger, LedgerError
from tests.support import FIXTURES, run

CASES = FIXTURES / "cases" / "feeds"
RELEASED = FIXTURES / "sent-again"


@pytest.fixture
def book(tmp_path):
    book = Ledger(tmp_path / "ledger.db")
    book.append_files(CASES / "setup.jsonl")
    return book


def award(mw, resource="CEDAR-1", **more):
    names = {"delivery_year": "29/30", "resource": resource, "party": "CEDAR"}
    return {"type": "auction_cleared", **names, "mw": mw, **more}


def awarded(book, **when):
    """Each MW earns $200 a day."""
    lines = book.lines(day="2029-06-01", party="CEDAR", item="auction_credit", **when)
    return sum(line["amount"] for line in lines) / 200


def send(book, *events, **options):
    return book.append(events, source="desk", replace=True, **options)


@pytest.mark.parametrize("more", [{}, {"id": "AW-1"}, {"posted_at": "2031-01-01"}])
def test_each_version_counts_alone_however_often_they_alternate(book, more):
    for mw in (100, 95, 100, 95, 95, 100):
        send(book, award(mw, **more), strict=True)
        assert awarded(book) == mw
    again = book.append([award(100, **more)])
    assert (again.added, again.warnings) == (0, [])


def test_a_dated_replacement_leaves_one_version_at_every_time(book):
    first, second = award(100, posted_at="2026-01-01"), award(95, posted_at="2026-03-01")
    for event in (first, second, first):
        send(book, event)
    lines = [row for row in book.log() if row["type"] == "event_voided"]
    assert [str(row["posted_at"])[:10] for row in lines] == ["2026-03-01"] * 2
    assert awarded(book) == 100


def test_one_of_two_equal_rows_can_be_dropped(book):
    send(book, award(10), award(10))
    assert [each.summary.count("mw=10") for each in send(book, award(10)).voided] == [1]
    assert awarded(book) == 10


def test_a_row_corrected_by_hand_is_not_brought_back(book):
    send(book, award(100, id="A"))
    book.append([award(90, supersedes="A")])
    send(book, award(100, id="A"))
    assert awarded(book) == 90


def test_a_derate_still_wins_after_its_rating_is_corrected(book):
    def rating(mw, start, end):
        names = {"resource": "CEDAR-4", "party": "CEDAR", "start": start, "end": end}
        return {"type": "capacity_rated", "icap_mw": mw, **names}

    for mw in (160, 170):
        year, derate = ("2029-06-01", "2030-05-31"), ("2029-07-10", "2029-07-20")
        send(book, rating(mw, *year), rating(90, *derate), strict=True)
    owned = [row["owned_mw"] for row in book.positions(month="2029-07", resource="CEDAR-4")]
    assert sum(owned) == 20 * 170 + 11 * 90


@pytest.mark.parametrize(("days", "words"), [((1, 2), "only partly"), ((3, 3), "between")])
def test_an_event_that_is_not_wholly_covered_stays_with_a_warning(book, days, words):
    def sale(first, last):
        names = {"kind": "available", "seller": "CEDAR", "buyer": "B", "resource": "CEDAR-1"}
        dates = {"start": f"2029-07-0{first}", "end": f"2029-07-0{last}"}
        return {"type": "bilateral_transfer", "mw": 1, **names, **dates}

    send(book, sale(*days))
    result = send(book, sale(2, 2), sale(4, 4))
    assert result.voided == []
    assert [words in warning for warning in result.warnings] == [True]


def test_an_invoice_replaces_its_own_party_and_month_with_its_adjustments(book):
    def line(party, month, **more):
        fields = {"party": party, "month": month, "item": "auction_credit", "amount": 1}
        return {"type": "invoice_received", **fields, **more}

    adjustment = line("ALDER", "2029-07", for_month="2029-06", id="ADJ")
    send(book, line("ALDER", "2029-06"), adjustment, line("CEDAR", "2029-07"))
    assert [each.id for each in send(book, line("ALDER", "2029-07")).voided] == ["ADJ"]


def test_replace_under_an_unknown_source_still_warns(book):
    book.append([award(100)], source="east")
    assert "--source 'east'" in send(book, award(95)).warnings[0]
    with pytest.raises(LedgerError, match="needs --source"):
        book.append([award(1)], replace=True)


def test_a_file_that_grows_is_no_restatement(book):
    book.append([award(60)])
    assert book.append([award(60), award(45)]).warnings == []


def test_void_is_all_or_nothing_and_can_be_repeated(book):
    send(book, award(100, id="A"))
    send(book, award(95, id="A"))
    with pytest.raises(InputError, match="no event has the id 'B'"):
        book.void("A", "B")
    assert awarded(book) == 95
    assert [each.id for each in book.void("A", "A").voided] == ["A~2"]
    assert (book.void("A").skipped, awarded(book)) == (1, 0)


def test_json_reports_success_and_refusal(book):
    def report(name, *more):
        words = CASES / name, "--type", "auction_cleared", "--source", "s", "--format", "json"
        result = run("append", *words, *more, db=book.path)
        return result.exit_code, json.loads(result.stdout)

    assert report("awards.csv")[1]["added_by_type"] == {"auction_cleared": 4}
    status, refused = report("awards-corrected.csv", "--strict")
    assert (status, refused["ok"], len(refused["problems"])) == (1, False, 1)
    status, done = report("awards-corrected.csv", "--replace", "--strict")
    assert (status, len(done["voided"]), done["skipped"]) == (0, 2, 1)
    assert done.keys() == refused.keys()


def test_a_whole_day_appended_by_mistake_can_be_put_right(book):
    meter = CASES / "meter-whole-day.csv"
    book.append_files(CASES / "intervals.csv", meter, type="pai_recorded")
    book.append_files(meter, type="pai_recorded", replace=True, into_intervals=True, strict=True)
    charges = [row["charge"] for row in book.performance(day="2029-07-18", resource="ALDER-1")]
    assert charges == [-10 * 365, -8 * 365, -5 * 365]


def test_readings_go_to_the_area_and_the_length_that_the_log_declares(book):
    start = {"type": "pai_recorded", "start": "2029-07-18 16:00"}
    book.append([{**start, "areas": ["PECO"], "minutes": 60, "balancing_ratio": "0.8"}])
    reading = [{**start, "resource": "ALDER-1", "Actual MWh": 70}]
    with pytest.raises(InputError, match="--set minutes"):
        book.append(reading, type="pai_recorded", into_intervals=True)
    book.append(reading, set={"minutes": 60}, into_intervals=True)
    payload = json.loads(list(book.log())[-1]["payload"])
    assert (payload["areas"], payload["performance"][0]["actual_mw"]) == (["PECO"], "70")


def test_the_releases_ledger_holds_the_same_ids_and_takes_a_replacement(tmp_path):
    book = Ledger(shutil.copy(RELEASED / "ledger.db", tmp_path))
    for name, type in (
        ("setup.jsonl", None),
        ("awards.csv", "auction_cleared"),
        ("issued/invoice.csv", "invoice_received"),
        ("sales-early.csv", "bilateral_transfer"),
        ("intervals.csv", "pai_recorded"),
        ("meter-emergency.csv", "pai_recorded"),
    ):
        assert book.append_files(CASES / name, type=type, strict=True).added == 0
    result = book.append_files(
        CASES / "reissued/invoice.csv", type="invoice_received", replace=True
    )
    assert len(result.voided) == 2
    invoiced = [row["invoiced"] or 0 for row in book.compare(month="2029-06", party="ALDER")]
    assert sum(invoiced) == Decimal(900_000)
    assert not book.verify().failed
