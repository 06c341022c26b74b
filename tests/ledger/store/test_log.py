import sqlite3
from datetime import date

import pytest

from events import codec
from events.auctions import AuctionCleared
from events.calendar import ALL_TIME, DeliveryYear, Period
from events.codec import EVENT_TYPES
from events.load import ObligationSet
from ledger.errors import LedgerError
from ledger.store import open_log
from projections.core.in_force import MemoryLog
from tests.ledger.store.logs import (
    add,
    award,
    interval,
    market,
    obligation,
    opening,
    rehash,
    sql,
    tamper,
    transfer,
    void,
)

PERIODS = [
    ALL_TIME,
    *(DeliveryYear(year).period for year in (2028, 2029, 2030)),
    Period(date(2030, 5, 31), date(2030, 6, 1)),
    Period(date(2029, 7, 18), date(2029, 7, 18)),
]


@pytest.fixture
def db(tmp_path):
    return market(
        tmp_path,
        *opening("2030/2031"),
        award(id="a"),
        award("5", id="b", supersedes="a"),
        obligation(start="2030-05-31", end="2030-06-01"),
        obligation(start="2030-06-02", end="2030-06-02", note='"party":"NOBODY"'),
        transfer(buyer='B "1"'),
        interval(readings={"UNIT": "5"}),
    )


@pytest.mark.parametrize("indexes", [(), ("events_by_id", "events_by_days", "events_correcting")])
def test_the_stored_log_answers_as_a_list_does_with_or_without_indexes(db, indexes):
    for name in indexes:
        sql(db, f"DROP INDEX {name}")
    with open_log(db) as log:
        everything = [log.entry(seq) for seq in range(1, 15)]
        plain = MemoryLog(everything)
        assert log.corrections() == list(plain.corrections())
        for period in PERIODS:
            overlapping = [entry.seq for entry in everything if period.overlap(entry.event.period)]
            assert [header.seq for header in log.headers(period)] == overlapping
            for cls in EVENT_TYPES.values():
                assert log.entries(cls, period) == plain.entries(cls, period)
                assert log.first_days(cls, period) == plain.first_days(cls, period)
    assert add(db, award(id="a")).skipped == 1
    assert len(sql(db, "SELECT name FROM sqlite_master WHERE type = 'index'")) == 3


def test_a_bulk_append_leaves_the_triggers_in_place(db):
    before = set(sql(db, "SELECT sql FROM sqlite_master"))
    assert add(db, *(obligation(party=f"P{n}") for n in range(2000))).added == 2000
    assert set(sql(db, "SELECT sql FROM sqlite_master")) == before


def test_an_open_log_stays_at_its_head(db):
    with open_log(db) as log:
        later = add(db, award("7", id="c", party="NEW"), void("b"))
        assert [entry.id for entry in log.entries(AuctionCleared, ALL_TIME)] == ["a", "b"]
        assert [correction.supersedes for correction in log.corrections()] == ["a"]
        assert list(log.headers_by_id(["b", "c"])) == ["b"]
        assert not log.names_party("NEW")
        with pytest.raises(LedgerError, match="has no event 15"):
            log.hash_at(15)
    with open_log(db) as grown:
        assert (grown.head, grown.hash_at(14)) == (later.head, log.head.hash)


def test_a_party_is_named_as_party_buyer_or_seller(db):
    with open_log(db) as log:
        names = ["LOAD", "SELLER", 'B "1"', "LOA", "load", "NOBODY", "UNIT", "%", "\udce9"]
        assert list(filter(log.names_party, names)) == names[:3]


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE events SET payload = '{}' WHERE seq = 2",
        "DELETE FROM events WHERE seq = 14",
        "DELETE FROM events",
        "INSERT OR REPLACE INTO events SELECT * FROM events WHERE seq = 14",
        "INSERT OR REPLACE INTO events SELECT 15, id, {rest} FROM events WHERE seq = 2",
        "INSERT INTO events SELECT 16, 'new', {rest} FROM events WHERE seq = 2",
    ],
)
def test_the_database_itself_is_append_only(db, statement):
    rest = ", ".join(column[1] for column in sql(db, "PRAGMA table_info(events)")[2:])
    before = sql(db, "SELECT * FROM events")
    with pytest.raises(sqlite3.IntegrityError, match="append-only"):
        sql(db, statement.replace("{rest}", rest))
    assert sql(db, "SELECT * FROM events") == before


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("payload = '{'", "cannot be read"),
        ("payload = '[]'", "cannot be read"),
        ("payload = replace(payload, '\"50\"', '\"-5\"')", "cannot be read"),
        ("payload = CAST(x'ff' AS TEXT)", "cannot be read"),
        ("version = 0", "cannot be read"),
        ("version = 2", "upgrade capledger"),
        ("type = 'obligation_moved'", "upgrade capledger"),
    ],
)
def test_an_unreadable_event_is_never_skipped(db, change, message):
    tamper(db, f"UPDATE events SET {change} WHERE seq = 12")
    with open_log(db) as log, pytest.raises(LedgerError, match=f"event 12 .*{message}"):
        log.entries(ObligationSet, DeliveryYear(2030).period)


def test_an_earlier_version_is_upcast_on_reading_and_still_a_duplicate(db, monkeypatch):
    tamper(db, "UPDATE events SET payload = replace(payload, '\"mw\"', '\"old\"') WHERE id = 'a'")
    rehash(db, 9, sql(db, "SELECT max(seq) FROM events")[0][0])
    monkeypatch.setattr(AuctionCleared, "VERSION", 2)
    renaming = {"old": "mw"}
    monkeypatch.setitem(
        codec.UPCASTERS,
        ("auction_cleared", 1),
        lambda fields: {renaming.get(name, name): value for name, value in fields.items()},
    )
    with open_log(db) as log:
        assert log.entry(9).event.mw == 10
    assert add(db, award(id="a")).skipped == 1
