"""Work that is spread over cores, here on a small market, gives what one core gives."""

import json
import os
from contextvars import copy_context

import pytest

from ledger import Ledger
from ledger.admission import appending
from ledger.feeds import parts, read_events
from ledger.feeds.layout import side_by_side
from ledger.store import rehashing
from ledger.workers import forked_map
from projections import months, settlement
from projections.core.spreading import MAPPER
from projections.performance import emergencies
from tests.properties.markets.market import random_market

pytestmark = [
    pytest.mark.skipif(not hasattr(os, "sched_getaffinity"), reason="only Linux forks"),
    pytest.mark.filterwarnings("ignore:.*multi-threaded.*:DeprecationWarning"),
]

THRESHOLDS = [
    (appending, "_EVENTS_WORTH_A_PROCESS"),
    (months, "_OBLIGATIONS_WORTH_SPREADING"),
    (settlement, "_RESOURCES_WORTH_SPREADING"),
    (emergencies, "_READINGS_WORTH_SPREADING"),
    (parts, "_BYTES_WORTH_A_PROCESS"),
    (rehashing, "_ROWS_WORTH_SHARING"),
]


@pytest.fixture
def on_two_cores(monkeypatch):
    def run(work):
        with monkeypatch.context() as patch:
            patch.setattr(os, "sched_getaffinity", lambda _: {0, 1})
            patch.setattr(side_by_side, "_LONG_LINE", 250)
            for module, name in THRESHOLDS:
                patch.setattr(module, name, 0)
            context = copy_context()
            context.run(MAPPER.set, forked_map)
            return context.run(work)

    return run


def test_reports_and_warnings_are_the_same(tmp_path, on_two_cores):
    market, ledger = random_market(2), Ledger(tmp_path / "l.db")
    for rows in market.batches:
        on_two_cores(lambda rows=rows: ledger.append(rows))
    assert not ledger.verify().failed
    obligation = next(row for row in market.rows if row["type"] == "obligation_set")
    day = str(market.telling_days[-1])
    late = {name: obligation[name] for name in ("type", "party", "zone")}
    late |= {"start": day, "end": day, "ucap_mw": "77"}
    (feed := tmp_path / "late.jsonl").write_text(json.dumps(late))

    def answers():
        year = {"year": market.year}
        reports = (
            ledger.replay(**year),
            ledger.statement(**year, with_files=[feed]),
            ledger.lines(day=day),
        )
        return [(list(each), each.warnings, each.summary) for each in reports]

    assert on_two_cores(answers) == answers()


@pytest.mark.parametrize("last_line", ["", '{"type": "obligation_set"}', "{", "[1]"])
def test_a_feed_is_read_the_same(tmp_path, on_two_cores, last_line):
    lines = [json.dumps(row) for row in random_market(2).rows]
    assert min(map(len, lines)) < 250 < max(map(len, lines))
    (feed := tmp_path / "feed.jsonl").write_text("\n".join([*lines, "", last_line]))
    assert on_two_cores(lambda: read_events([feed])) == read_events([feed])
