"""What the pages show, and where their figures lead."""

import re
from collections import deque
from urllib.parse import parse_qs, urlsplit

import pytest

from ledger.web import answers
from ledger.web.app import create_app
from ledger.web.views import working
from tests.ledger.pack.markets import MARKUP, RESOURCE
from tests.ledger.web.ledgers import (
    BEFORE_THE_CORRECTION,
    FIRST_RATING,
    NOTE,
    SECOND_RATING,
    Page,
)
from tests.support import run, write_feed

YEAR = {"year": "2029/2030"}
CREDITS = YEAR | {"party": MARKUP, "item": "auction_credit"}


def keys_of(link):
    return {key: values[-1] for key, values in parse_qs(urlsplit(link).query).items()}


def test_home_has_the_years_the_differences_and_the_disputes(get):
    text = " ".join(get("/").text.split())
    assert "no BRA price for cp in RTO is posted for 2031/2032" in text
    # Invoiced 150,000 of 31 x 5,000, and nothing of 31 x 20 MW x $70.
    assert f"{MARKUP} 2029-07auction_credit-5,000.00" in text
    assert "deficiency_charge43,400.00" in text
    assert "2029-07D1-5,000.00" in text


def test_every_kind_of_link_leads_to_a_page_with_no_markup_of_its_users(get):
    waiting, seen = deque(["/"]), set()
    while waiting:
        link = waiting.popleft()
        page = get(link)
        assert not page.tags & {"img", "u"}, link
        if page.status != 200:
            # A form that has yet to be filled in, or a question with no answer in this ledger.
            assert page.status == 400, link
            assert re.search("and choose Show|no invoice|nothing to explain", page.text), link
        for each in page.links:
            path, keys = urlsplit(each).path, keys_of(each)
            kind = path, frozenset(keys.keys() & {"party", "item", "by", "day", "step", "id"})
            if path and kind not in seen and not re.search(r"\.|calc/", path):
                seen.add(kind)
                waiting.append(each.partition("#")[0])
    assert {"/explain", "/event", "/performance", "/dispute/list"} <= {path for path, _ in seen}


@pytest.mark.parametrize(
    ("path", "keys"),
    [
        ("/statement", YEAR),
        ("/statement", {"from": "2029-06-20", "to": "2029-07-10", "by": "month"}),
        ("/statement", {"month": "2029-07", "seq": BEFORE_THE_CORRECTION}),
        ("/statement", {"month": "2030-04", "basis": "billed"}),
        ("/replay", YEAR),
    ],
)
def test_an_amount_is_the_total_of_the_page_that_it_leads_to(path, keys, get):
    page = get(path, **keys)
    amounts = [cell for row in page.rows for cell in row if re.search(r"\.\d\d$", cell["text"])]
    assert amounts
    for amount in amounts:
        below = get(amount["link"])
        assert (below.total or below.rows[0])[-1]["text"] == amount["text"]


def test_the_two_sides_of_a_change_lead_to_their_own_times(get):
    row = get("/diff", since="2029-08-01", party=MARKUP, **YEAR).rows[0]
    # 31 days of 10 MW, and then of 20 MW, at $70.
    assert [cell["text"] for cell in row[2:5]] == ["-21,700.00", "-43,400.00", "-21,700.00"]
    assert [get(cell["link"]).column(-1) for cell in row[2:4]] == [["-21,700.00"], ["-43,400.00"]]


def test_a_change_over_years_that_were_not_all_open_leads_to_no_error(get):
    cells = [cell for row in get("/diff", since_seq=1, item="auction_credit").rows for cell in row]
    links = {cell["link"] for cell in cells if re.search(r"\.\d\d$", cell["text"])} - {None}
    assert {get(link).status for link in links} == {200}


def test_a_party_leads_to_the_year_of_its_row(get):
    party = next(cell for cell in get("/compare").rows[0] if cell["text"] == MARKUP)
    assert keys_of(party["link"]) == YEAR | {"party": MARKUP}


def test_every_link_keeps_the_point_of_knowledge_but_those_that_leave_it(get):
    page = get("/statement", month="2029-07", party=MARKUP, seq=BEFORE_THE_CORRECTION)
    assert "4 events have come since, with 1 correction among them" in page.text
    others = {link for link in page.links if link[0] == "/" and "seq" not in keys_of(link)}
    july = {"month": "2029-07", "party": MARKUP}
    assert {urlsplit(link).path: keys_of(link) for link in others} == {
        "/statement": july,
        "/diff": july | {"since_seq": str(BEFORE_THE_CORRECTION)},
    }


@pytest.mark.parametrize("rows_held", [50_000, 150])
def test_rows_are_paged_sorted_and_found_however_many_are_held(rows_held, get, monkeypatch):
    monkeypatch.setattr(answers, "ROWS_HELD", rows_held)
    last = get("/lines", **CREDITS, page=4)
    assert (len(last.rows), last.column(0)[-1]) == (65, "2030-05-31")
    assert ("of 365" if rows_held > 365 else "of more than 150") in last.text
    assert get("/lines", **CREDITS, page=2, totals="true").total[-1]["text"] == "1,825,000.00"
    assert get("/lines", **CREDITS, sort="-day", page=2).column(0)[0] == "2030-02-20"
    found = get("/lines", **YEAR, find="DEFICIENCY_CH -1,400.00", sort="amount")
    assert (len(found.rows), found.total[-1]["text"]) == (31, "-43,400.00")
    assert "past the last row" in get("/lines", **CREDITS, page=9).text


def test_figures_sort_as_numbers_and_empty_cells_come_last(get):
    day = {"day": "2029-07-01"}
    amounts = [float(x.replace(",", "")) for x in get("/lines", **day, sort="amount").column(-1)]
    assert amounts == sorted(amounts) and amounts[0] < 0 < amounts[-1]
    for sort in "resource", "-resource":
        assert get("/lines", **day, sort=sort).column(3) == [RESOURCE, RESOURCE, "", ""]


@pytest.mark.parametrize(
    "link",
    [
        *(f"/lines?day=2029-07-01&{key}" for key in ("page=x", "page=-1", "sort=x", "totals=x")),
        "/lines?day=2029-07-01&step=1",
        "/explain?day=2029-07-01&zone=AEP&find=x",
        "/?sort=name",
        "/calc?db=x",
        "/calc?as_of=yesterday",
    ],
)
def test_a_bad_key_of_the_page_is_refused(link, get):
    assert get(link).status == 400


def test_an_unmatched_invoice_line_is_in_no_total(get):
    page = get("/compare")
    assert NOTE in page.column(2)
    assert page.total is None
    assert get("/compare", item="auction_credit").column(5) == ["-5,000.00"]


def test_the_pictures_show_the_reports_figures(get):
    def words(path, **keys):
        return " ".join(get(path, **keys).text.split())

    capacity = words("/positions", **YEAR, resource=RESOURCE)
    assert "2029-07-01 to 2029-07-31 Owned 80 MW Committed 100 MW Deficient 20 MW" in capacity
    assert "2029-07 deficiency_charge: -43,400.00" in words("/statement", **YEAR, party=MARKUP)
    emergency = words("/performance", **YEAR, resource=RESOURCE)
    assert "Jan 17 08:00 Expected 100 MW Actual 0 MW" in emergency
    assert "1 used some of it, and 0 reached it" in emergency
    assert "155,000.00150,000.00 -5,000.00" in words("/compare")


def test_a_line_of_mw_does_not_lie_on_the_axis_as_if_it_were_zero(client):
    keys = {"month": "2029-07", "resource": RESOURCE}  # 80 MW owned and 100 committed
    page = client.get("/positions", query_string=keys).text
    assert re.findall(r'class="y"[^>]*>([^<]*)', page)[:2] == ["75", "80"]


def test_a_slow_page_does_not_wait_for_its_picture(get, monkeypatch):
    monkeypatch.setattr(answers, "SLOW_SECONDS", -1)
    for path, by in ("/statement", "month"), ("/performance", "resource"):
        page = get(path, **YEAR, party=MARKUP)
        assert "as long again" in page.text
        drawn = get(next(link for link in page.links if keys_of(link).get("by") == by))
        assert "figure" in drawn.tags
        assert "as long again" not in drawn.text


def test_a_long_working_opens_a_step_at_a_time(get, monkeypatch):
    monkeypatch.setattr(working, "_MOST_STEPS", 2)
    waiting = [get("/explain", day="2029-07-01", party=MARKUP, item="deficiency_charge")]
    events, opened = set(), set()
    assert not any(keys_of(link).get("id") == SECOND_RATING for link in waiting[0].links)
    while waiting:
        for link in waiting.pop().links:
            events.add(keys_of(link).get("id"))
            if (step := keys_of(link).get("step")) and step not in opened:
                opened.add(step)
                waiting.append(get(link))
    assert SECOND_RATING in events


def test_an_event_says_what_superseded_it_and_whether_that_was_known(get):
    page = get("/event", id=FIRST_RATING)
    assert NOTE in page.text
    assert "icap_mw 90 -> 80" in page.text
    assert "not yet known" not in page.text
    assert "not yet known" in get("/event", id=FIRST_RATING, as_of="2029-08-01").text
    assert get("/event", id="nothing").status == get("/event").status == 400


def test_a_dispute_leads_to_its_whole_story(own_db):
    for words in ("note", "D1", "PJM agrees"), ("close", "D1", "--outcome", "accepted"):
        assert run("dispute", *words, db=own_db).exit_code == 0
    client = create_app(own_db).test_client()
    story = Page(client.get(Page(client.get("/dispute/list")).rows[0][0]["link"]))
    assert story.column(2) == ["dispute_opened", "dispute_noted", "dispute_closed"]


def test_an_event_names_the_later_facts_that_outrank_it(get):
    whole_year = get("/log", type="capacity_rated").rows[0][0]["link"]
    text = get(whole_year).text
    assert SECOND_RATING in text
    assert FIRST_RATING not in text


def test_a_reading_leads_to_its_own_row_of_a_long_table(own_db, tmp_path):
    other = {"type": "resource_registered", "resource": "B", "party": "P", "kind": "generation"}
    feed = write_feed(tmp_path / "b.jsonl", [other | {"lda": "RTO"}])
    table = tmp_path / "meters.csv"
    table.write_text(
        "start,minutes,balancing_ratio,resource,actual_mw\n"
        f"2030-01-18T08:00,60,1,B,3\n2030-01-18T08:00,60,1,{RESOURCE},41.5\n"
    )
    assert run("append", feed, db=own_db).exit_code == 0
    assert run("append", table, "--type", "pai_recorded", db=own_db).exit_code == 0
    client = create_app(own_db).test_client()
    keys = {"day": "2030-01-18", "party": MARKUP, "item": "non_performance_charge"}
    links = Page(client.get("/explain", query_string=keys)).links
    texts = [Page(client.get(link)).text for link in links if keys_of(link).get("row") == "3"]
    assert any(f"That row givesresource {RESOURCE}, actual_mw 41.5" in text for text in texts)
