"""Small synthetic logs, and ways to harm them, for the tests of the store and of admission."""

import hashlib
import json
import sqlite3
from contextlib import closing

import pytest

from events.codec import event_from
from ledger.admission import append
from ledger.errors import InputError
from ledger.sourced import Sourced

YEAR = "2029/2030"
ALL_YEAR = {"start": "2029-06-01", "end": "2030-05-31"}


def lda(name, parent=None, year=YEAR, **more):
    return {"type": "lda_defined", "delivery_year": year, "lda": name, "parent": parent, **more}


def zone(name, in_lda="RTO", year=YEAR, **more):
    return {"type": "zone_defined", "delivery_year": year, "zone": name, "lda": in_lda, **more}


def opening(year=YEAR):
    opened = {"type": "year_opened", "delivery_year": year, "scope": "market"}
    return [opened, lda("RTO", year=year), zone("PS", year=year)]


def unit(name="UNIT", **more):
    fields = {"resource": name, "kind": "generation", "lda": "RTO", "party": "SELLER"}
    return {"type": "resource_registered", **fields, **more}


def rating(icap_mw="100", **more):
    fields = {"resource": "UNIT", "party": "SELLER", "icap_mw": icap_mw}
    return {"type": "capacity_rated", **ALL_YEAR, **fields, **more}


def award(mw="10", **more):
    fields = {"resource": "UNIT", "party": "SELLER", "mw": mw, "price": "200"}
    return {"type": "auction_cleared", "delivery_year": YEAR, **fields, **more}


def obligation(ucap_mw="50", **more):
    fields = {"party": "LOAD", "zone": "PS", "ucap_mw": ucap_mw}
    return {"type": "obligation_set", **ALL_YEAR, **fields, **more}


def transfer(mw="10", **more):
    fields = {"kind": "available", "seller": "SELLER", "buyer": "BUYER", "resource": "UNIT"}
    return {"type": "bilateral_transfer", **ALL_YEAR, **fields, "mw": mw, **more}


def interval(start="2029-07-18T16:00", readings=(), **more):
    performance = [{"resource": name, "actual_mw": mw} for name, mw in dict(readings).items()]
    return {"type": "pai_recorded", "start": start, "performance": performance, **more}


def void(target, **more):
    return {"type": "event_voided", "supersedes": target, **more}


MARKET = [*opening(), unit(), rating()]


def batch(rows, file="feed.jsonl"):
    return [Sourced(event_from(row), file, number) for number, row in enumerate(rows, 1)]


def add(db, *rows, **options):
    return append(db, batch(rows), **options)


def market(folder, *more):
    db = folder / "ledger.db"
    add(db, *MARKET, *more)
    return db


def refusal(db, *rows):
    """The problems of a batch that must be refused, and must leave the file as it was."""
    before = db.exists() and db.read_bytes()
    with pytest.raises(InputError) as caught:
        add(db, *rows)
    assert (db.exists() and db.read_bytes()) == before
    return caught.value.problems


def places(problems):
    return [(problem.row, problem.field) for problem in problems]


def sql(db, statement, *values):
    with closing(sqlite3.connect(db, isolation_level=None)) as connection:
        return connection.execute(statement, values).fetchall()


def tamper(db, script):
    """Runs SQL with the triggers out of the way, then puts them back."""
    triggers = sql(db, "SELECT name, sql FROM sqlite_master WHERE type = 'trigger'")
    drops = [f"DROP TRIGGER {name}" for name, _ in triggers]
    with closing(sqlite3.connect(db)) as connection:
        connection.executescript(
            ";".join(["BEGIN", *drops, script, *dict(triggers).values(), "COMMIT"])
        )


def rehash(db, first, last):
    """Forges hashes, by the documented recipe."""
    for seq in range(first, last + 1):
        [(previous,)] = sql(db, "SELECT hash FROM events WHERE seq = ?", seq - 1)
        [(*columns, _, payload)] = sql(db, "SELECT * FROM events WHERE seq = ?", seq)
        array = json.dumps([previous, *columns], separators=(",", ":"), ensure_ascii=False)
        forged = hashlib.sha256((array + payload).encode()).hexdigest()
        tamper(db, f"UPDATE events SET hash = '{forged}' WHERE seq = {seq}")
