"""The import of synthetic workbooks, through the command line."""

import json
import shutil
from decimal import Decimal

import pytest
from attrs import evolve

from events.calendar import ALL_TIME
from events.codec import EVENT_TYPES
from events.records import unstructure
from ledger.store import open_log
from projections.core.in_force import EventsInForce
from tests.ledger.pjm_import import synthetic
from tests.support import rows, run, write_feed

OPENED = {"type": "year_opened", "delivery_year": "2029/2030"}
# PJM drops the PRD credit and an ICTR, and corrects a price.
REVISION = (
    ("DPL | 330", "DPL | 0"),
    ("RTO Total | 330", "RTO Total | 0"),
    ("0 | 0 | 25 | 0 | 10", "0 | 0 | 25 | 0 | 0"),
    ("85 | 40 | 10", "85 | 40 | 0"),
    ("600 | 100.3", "600 | 100.1"),
)


@pytest.fixture
def db(tmp_path):
    return tmp_path / "ledger.db"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return synthetic.results(tmp_path_factory.mktemp("pjm") / "results.xlsx")


@pytest.fixture(scope="module")
def parameters(tmp_path_factory):
    return synthetic.parameters(tmp_path_factory.mktemp("pjm") / "parameters.xlsx")


def imported(*args, db):
    result = run("import", *args, db=db)
    assert result.exit_code == 0, result.stderr
    return result


def in_force(db, name):
    with open_log(db) as log:
        return EventsInForce(log).entries(EVENT_TYPES[name], ALL_TIME)


def facts(db):
    """Every event in force, without what tells one way of getting there from another."""
    return sorted(
        json.dumps([name, unstructure(evolve(entry.event, id=None, supersedes=None))])
        for name in EVENT_TYPES.keys() - {"event_voided"}
        for entry in in_force(db, name)
    )


def test_the_ledger_derives_the_prices_and_balances(db, results, parameters):
    assert imported(results, parameters, db=db).stderr == ""

    prices = {row["zone"]: row for row in rows("prices", "--day", synthetic.DAY, db=db)}
    assert prices.keys() == synthetic.ZONES.keys()
    for zone, expected in synthetic.ZONES.items():
        derived = (
            prices[zone][name] for name in ("obligation_mw", "preliminary_price", "ctr_rate")
        )
        assert list(map(Decimal, derived)) == list(map(Decimal, expected)), zone
        assert Decimal(prices[zone]["posted_fzcp"]) == Decimal(expected[1]) + Decimal("0.2")
        assert prices[zone]["posted_ctr_rate"] is None
    statement = rows("statement", "--day", synthetic.DAY, db=db)
    assert {(row["party"], row["item"]): row["amount"] for row in statement} == {
        ("SUPPLY", "auction_credit"): "184400.00",
        ("SUPPLY", "make_whole_credit"): "765.00",
        ("GRANDFATHERED", "ictr_credit"): "1000.00",
        ("ICTR-ENHANCEMENTS", "ictr_credit"): "2400.00",
        ("ICTR-CUSTOMER-FUNDED", "ictr_credit"): "1300.00",
        ("PRD", "other_credit"): "330.00",
        ("LOAD", "ctr_credit"): "12900.00",
        ("LOAD", "reliability_charge"): "-203095.00",
    }


def test_net_cone_is_in_icap_terms_and_dpl_takes_its_parents(db, parameters):
    imported(parameters, db=db)

    ldas = {e.event.lda: (e.event.parent, e.event.net_cone) for e in in_force(db, "lda_defined")}
    assert ldas == {
        "RTO": (None, 200),
        "MAAC": ("RTO", 192),
        "EMAAC": ("MAAC", 184),
        "PS": ("EMAAC", 176),
        "PSNORTH": ("PS", 176),
        "DPL": ("EMAAC", None),
        "DPLSOUTH": ("DPL", 160),
    }


def test_an_event_names_its_sheet_and_row(db, results):
    imported(results, db=db)

    sources = {e.event.zone: (e.source_file, e.source_row) for e in in_force(db, "obligation_set")}
    assert sources["AEP"] == (f"{results}[Load]", 14)


def test_tables_are_found_wherever_they_sit(tmp_path, db, results, parameters):
    moved = synthetic.results(tmp_path / "a.xlsx", ("Rest of MAAC", "\nRest of MAAC"), margin=3)
    imported(moved, synthetic.parameters(tmp_path / "b.xlsx", margin=3), db=db)
    imported(results, parameters, db=tmp_path / "plain.db")

    assert facts(db) == facts(tmp_path / "plain.db")


def test_marks_and_small_rewordings_change_nothing(tmp_path, db, results, parameters):
    reworded = synthetic.results(
        tmp_path / "a.xlsx",
        ("AEP *", "AEP\u2020"),
        ("PECO", "PECO (1)"),
        ("METED | MAAC", "METED\u00b2 | MAAC [a]"),
        ("Customer-Funded Upgrades\n", "Customer Funded Upgrades:\n"),
        ("ICTRs [MW] for Regional", "Subtotal for Regional"),
        ("Make-whole", "Make\u2013whole"),
        ("Sub-Zone/Zone", "Subzone / Zone"),
        ("Adjusted Preliminary", "Adjusted Prelim."),
        ("{year} BRA", "{year} RPM Base Residual Auction"),
        ("Total | 1650", "Grand Total | 1,650.0"),
        ("EMAAC | 20 | 120", "EMAAC | 20 | $120.00*"),
        ("DPLSOUTH\nEnhancements", "DPLSOUTH\n\nEnhancements"),
    )
    spaced = synthetic.parameters(tmp_path / "b.xlsx", ("|", "| |"), ("PS, ", "PS (2), "))
    assert imported(reworded, spaced, db=db).stderr == ""
    imported(results, parameters, db=tmp_path / "plain.db")

    assert facts(db) == facts(tmp_path / "plain.db")


@pytest.mark.parametrize("columns", ["| MAAC | RTO | EMAAC | PS |", "| RTO | MAAC | EMAAC |"])
def test_a_moved_or_missing_column_loses_no_net_cone(tmp_path, db, columns):
    edit = ("| RTO | MAAC | EMAAC | PS |", columns)
    imported(synthetic.parameters(tmp_path / "b.xlsx", edit), db=db)

    net_cones = {entry.event.lda: entry.event.net_cone for entry in in_force(db, "lda_defined")}
    assert (net_cones["MAAC"], net_cones["PS"]) == (192, 176)


@pytest.mark.parametrize(("printed", "warns"), [(25, False), (26, True)])
def test_ictrs_that_only_the_ctr_table_has_get_a_warning(tmp_path, db, printed, warns):
    column = ("Total CTRs * [MW]", "Total CTRs * [MW] | Customer-Funded Upgrades ICTRs [MW]")
    path = synthetic.results(tmp_path / "a.xlsx", column, ("550 | 390", f"550 | 390 | {printed}"))

    assert ("more than the 25 MW certified into EMAAC" in imported(path, db=db).stderr) == warns


def test_any_order_gives_the_same_and_says_what_is_missing(tmp_path, db, results, parameters):
    imported(parameters, results, db=db)
    for first, second, missing in (
        (results, parameters, "planning parameters"),
        (parameters, results, "BRA results"),
    ):
        other = tmp_path / f"{first.stem}.db"
        assert f"import its {missing} workbook" in imported(first, db=other).stderr
        assert imported(second, db=other).stderr == ""
        assert facts(other) == facts(db)


@pytest.mark.parametrize("scope", ["market", "participant"])
def test_a_second_import_or_a_renamed_copy_adds_nothing(tmp_path, db, results, parameters, scope):
    copy = shutil.copy(results, tmp_path / "copy.xlsx")
    imported(results, parameters, copy, "--scope", scope, db=db)
    count = len(facts(db))

    again = imported(copy, parameters, db=db)
    assert f"Added 0 events, skipped {count} duplicates" in again.stdout
    assert again.stderr == ""
    assert "Added 0 events" in imported(parameters, db=db).stdout


def test_a_revision_replaces_the_earlier_workbook_and_can_be_undone(tmp_path, db, results):
    revision = synthetic.results(tmp_path / "revision.xlsx", *REVISION)
    imported(revision, db=tmp_path / "revision.db")
    imported(results, db=db)
    original = facts(db)

    result = imported(revision, db=db)
    assert "Added 3 events" in result.stdout
    assert "revises the earlier import of 2029/2030" in result.stderr
    assert "prd:DPL" in result.stderr
    assert facts(db) == facts(tmp_path / "revision.db") != original
    assert "Added 0 events" in imported(revision, db=db).stdout
    imported(results, db=db)
    assert facts(db) == original


def test_two_revisions_in_one_call_are_refused(tmp_path, db, results):
    result = run("import", results, synthetic.results(tmp_path / "r.xlsx", *REVISION), db=db)

    assert (result.exit_code, db.exists()) == (1, False)
    assert "import only the later one" in result.stderr


def test_a_users_correction_outlasts_a_revision(tmp_path, db, results):
    imported(results, db=db)
    credit = {"delivery_year": "2029/2030", "party": "PRD", "label": "PRD", "amount": "7"}
    correction = {"type": "credit_posted", "supersedes": "pjm-2029-2030:results:prd:DPL", **credit}
    assert run("append", write_feed(tmp_path / "fix.jsonl", [correction]), db=db).exit_code == 0

    assert "Added 0 events" in imported(results, db=db).stdout
    revision = synthetic.results(tmp_path / "revision.xlsx", *REVISION)
    assert "the correction stands" in imported(revision, db=db).stderr
    assert [entry.event.amount for entry in in_force(db, "credit_posted")] == [7]


def test_a_participant_gets_only_definitions_and_posted_figures(tmp_path, db, results):
    imported(results, "--scope", "participant", db=db)

    assert {json.loads(fact)[0] for fact in facts(db)} == {
        "year_opened",
        "lda_defined",
        "zone_defined",
        "price_posted",
        "zonal_price_posted",
    }
    load = {"party": "ME", "zone": "PS", "start": synthetic.DAY, "end": synthetic.DAY}
    feed = write_feed(
        tmp_path / "me.jsonl", [{"type": "obligation_set", "peak_load_mw": 100, **load}]
    )
    assert run("append", feed, db=db).exit_code == 0
    # 100 MW x 1.08 x 1.1 = 118.8 MW, at 160.30 and 26.00.
    statement = rows("statement", "--day", synthetic.DAY, db=db)
    assert {row["item"]: row["amount"] for row in statement} == {
        "reliability_charge": "-19043.64",
        "ctr_credit": "3088.80",
    }


@pytest.mark.parametrize("flags", [(), ("--scope", "market")])
def test_an_open_year_keeps_its_scope_and_its_own_fpr(tmp_path, db, results, flags):
    opened = write_feed(tmp_path / "year.jsonl", [OPENED | {"scope": "participant", "fpr": "1.2"}])
    run("append", opened, db=db)

    warnings = imported(results, *flags, db=db).stderr
    assert ("keeps that scope" in warnings) == bool(flags)
    assert "is 1.1, but 2029/2030 keeps its FPR of 1.2" in warnings
    [year] = in_force(db, "year_opened")
    assert (year.event.scope, year.event.fpr) == ("participant", Decimal("1.2"))
    assert not in_force(db, "auction_cleared")


@pytest.mark.parametrize("order", [1, -1])
def test_the_fpr_of_the_results_wins_in_either_order(tmp_path, db, results, order):
    early = synthetic.parameters(tmp_path / "early.xlsx", ("(FPR) | 1.1", "(FPR) | 1.09"))
    for path in [early, results][::order]:
        imported(path, db=db)

    assert [entry.event.fpr for entry in in_force(db, "year_opened")] == [Decimal("1.1")]


def test_a_new_lda_is_placed_by_the_results(tmp_path, db):
    edits = (("PS NORTH", "PS EAST"), ("PSEG NORTH", "PS EAST"))
    parameters = synthetic.parameters(tmp_path / "p.xlsx", *edits)
    assert "PSEAST: is a new LDA" in run("import", parameters, db=db).stderr

    imported(parameters, synthetic.results(tmp_path / "r.xlsx", ("PSNORTH", "PSEAST")), db=db)
    ldas = [entry.event for entry in in_force(db, "lda_defined") if entry.event.lda == "PSEAST"]
    assert [(lda.parent, lda.net_cone) for lda in ldas] == [("PS", None), ("PS", 176)]


def test_a_ledger_keeps_its_own_spelling_of_a_zone(tmp_path, db, results, parameters):
    year = {"delivery_year": "2029/2030"}
    own = [
        OPENED | {"scope": "market"},
        {"type": "lda_defined", "lda": "RTO", **year},
        {"type": "lda_defined", "lda": "PSEG", "parent": "RTO", **year},
        {"type": "zone_defined", "zone": "PSEG", "lda": "PSEG", **year},
    ]
    assert run("append", write_feed(tmp_path / "own.jsonl", own), db=db).exit_code == 0
    imported(results, parameters, db=db)

    assert "Added 0 events" in imported(parameters, results, db=db).stdout
    prices = {row["zone"]: row for row in rows("prices", "--day", synthetic.DAY, db=db)}
    assert Decimal(prices["PSEG"]["ctr_rate"]) == 26


def test_a_market_year_with_load_of_its_own_gets_a_warning(tmp_path, db, results):
    imported(results, db=db)
    load = {"party": "ME", "zone": "PS", "start": synthetic.DAY, "end": synthetic.DAY, "ucap_mw": 1}
    run("append", write_feed(tmp_path / "me.jsonl", [{"type": "obligation_set", **load}]), db=db)

    assert "may count twice" in imported(results, db=db).stderr


def test_a_dry_run_writes_nothing(db, results):
    assert "nothing written" in imported(results, "--dry-run", db=db).stdout
    assert not db.exists()


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (("EMAAC | 20 | 120", "EMAAC | 20 | #REF!"), "cell C6 holds '#REF!'"),
        (("EMAAC | 20 | 120", "EMAAC | 20 |"), "[Clearing], row 6, Resource Clearing Price"),
        (("A line | 500 | 400 | 60", "A line | 500 | 400 |"), "cell D5 is empty"),
        (("A line | 500", "A line | -500"), "mw: '-500' is negative"),
        (("Total CTRs", "Other CTRs"), "cannot find the table 'LDA CTRs'"),
        (("PRD Credit", "Other"), "cannot find the table 'PRD Credit'"),
        (("Certified", "Other"), "cannot find the table of certified ICTRs"),
        (("Total ICTRs into", "All ICTRs into"), "cannot find the row 'Total ICTRs"),
        (("Rest of MAAC | 100", "Rest of MAAC | 1e300"), "cell B23 holds '1E+300'"),
        (("Certified ICTR * [MW]", ""), "MAAC: unknown layout: this LDA has no column"),
        (("ICTRs [MW] for Regional Facilities", ""), "has MW but names no upgrade"),
        (("FPR | 1.1", "FPR | | 1.1"), "cell B2 is empty"),
        (("FPR | 1.1", "FPR | TBD"), "holds 'TBD'"),
        (("Rest of MAAC | 100 | 10000\n", ""), "has no row for MAAC"),
        (("Rest of MAAC | 100", "Rest of MAAC | 90"), "is 1650, but the rows above add up to 1640"),
        (("1.09 | 600", "1.09 | 601"), "is 1650, but the rows above add up to 1651"),
        (("METED | MAAC |", "METED | |"), "is 1050, but the zones in MAAC come to 950"),
        (("METED | MAAC", "METED | WMAAC"), "the LDA WMAAC has no clearing price"),
        (("METED | MAAC", "METED | EMAAC"), "puts EMAAC in MAAC, and an earlier row in RTO"),
        (("METED | MAAC", "AEP | MAAC"), "repeats row 14"),
        (("METED | MAAC", "#REF! | MAAC"), "'#REF!' is not a name"),
        (("{year} DY", "2028/2029 DY"), "titled 2029/2030 and 2028/2029"),
        (("BRA", "First Incremental Auction"), "neither PJM's BRA results workbook nor"),
    ],
)
def test_a_bad_workbook_is_refused_whole(tmp_path, db, parameters, edit, message):
    result = run("import", parameters, synthetic.results(tmp_path / "bad.xlsx", edit), db=db)

    assert (result.exit_code, db.exists()) == (1, False)
    assert "bad.xlsx" in result.stderr
    assert message in result.stderr


def test_every_unreadable_file_is_named(tmp_path, db):
    (tmp_path / "text.xlsx").write_text("not a workbook")
    result = run("import", tmp_path / "text.xlsx", tmp_path / "absent.xlsx", tmp_path, db=db)

    assert (result.exit_code, db.exists()) == (1, False)
    assert "3 problems" in result.stderr


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (("1000 | 100000", "1000 | 100001"), "is 100001, but MW x price is 100000"),
        (("500 | 400 | 85", "500 | 400 | 80"), "is 80, but the upgrades into EMAAC add up to 85"),
        (("550 | 390", "550 | 410"), "is 410, but obligation less internal resources is 400"),
    ],
)
def test_money_that_the_ledger_will_not_reproduce_gets_a_warning(tmp_path, db, edit, message):
    assert message in imported(synthetic.results(tmp_path / "odd.xlsx", edit), db=db).stderr


def test_an_import_under_rules_1_gains_its_marks_and_later_facts_still_win(tmp_path, db, results):
    imported(results, db=db)
    with open_log(db) as log:
        entries = [log.entry(seq) for seq in range(1, log.head.seq + 1)]
    unmarked = [
        {"type": entry.event.TYPE, **unstructure(entry.event), "id": entry.id, "imported": None}
        for entry in entries
    ]
    unmarked = [{k: v for k, v in row.items() if v is not None} for row in unmarked]
    own = next(row for row in unmarked if row["type"] == "obligation_set")
    older = tmp_path / "older.db"
    run("append", write_feed(tmp_path / "unmarked.jsonl", unmarked), db=older)
    run("append", write_feed(tmp_path / "own.jsonl", [own | {"id": "a", "ucap_mw": "7"}]), db=older)
    question = "prices", "--day", own["start"]
    before = rows(*question, db=older)
    assert "revises" not in run("import", results, db=older).stderr
    assert rows(*question, db=older) == before
    with open_log(older) as log:
        awards = EventsInForce(log).entries(EVENT_TYPES["auction_cleared"], ALL_TIME)
    assert {entry.event.imported for entry in awards} == {True}
    assert run("import", results, db=older).stdout.startswith("Added 0 events")
