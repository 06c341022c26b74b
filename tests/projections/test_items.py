"""What cannot be derived from the table of items is held to it here."""

from events.codec import EVENT_TYPES
from events.load import RATE_SHAPES
from events.records import fields_of
from projections.items import CHARGE, CREDIT, ITEMS, POOLS, RATE
from tests.support import ROOT

WORDS = {CREDIT: "credit", CHARGE: "charge"}


def test_an_items_name_says_its_sign():
    # Invoices are signed by that word.
    assert [name for name, item in ITEMS.items() if not name.endswith(WORDS[item.sign])] == []


def test_every_pool_has_both_sides():
    sides = {(item.pool, item.sign) for item in ITEMS.values()}
    assert sides == {(pool, sign) for pool in POOLS for sign in WORDS}


def test_rate_posted_takes_the_items_that_have_a_posted_rate():
    assert set(RATE_SHAPES) == {name for name, item in ITEMS.items() if item.posts == RATE}


def test_what_a_participant_posts_is_a_field_of_an_event():
    for posts in {item.posts for item in ITEMS.values()} - {""}:
        event, field = posts.split(".")
        assert field in fields_of(EVENT_TYPES[event])


def row_of(item):
    posts = "`{1}` in `{0}`".format(*item.posts.split(".")) if item.posts else "Nothing"
    return f"| `{item.name}` | `{item.pool}` | {item.source} | {item.billed.value} | {posts} |"


def test_the_manual_shows_the_table():
    page = (ROOT / "docs" / "rules.md").read_text("utf-8")
    assert "\n".join(map(row_of, ITEMS.values())) + "\n\n" in page
