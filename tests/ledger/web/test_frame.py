"""The menu, the chips and the forms lead to pages, not to errors."""

import html
import re

import pytest

from ledger.web.app import create_app
from ledger.web.commands import pages
from tests.ledger.pack.markets import MARKUP, RESOURCE
from tests.support import run


def test_the_menu_offers_no_year_that_was_opened_after_the_point_of_knowledge(tmp_path):
    db = tmp_path / "ledger.db"
    assert run("init", "2024/25", db=db).exit_code == 0
    client = create_app(db).test_client()
    seq = len(client.get("/log.json").json)
    assert run("init", "2025/26", db=db).exit_code == 0
    link = html.unescape(re.search(r'href="(/prices[^"]*)', client.get(f"/?seq={seq}").text)[1])
    page = client.get(link)
    assert page.status_code == 200
    assert "year=2025/2026" not in page.text


@pytest.mark.parametrize(
    ("item", "figure"), [("deficiency_charge", ">-1,400.00<"), ("owned_mw", ">80.0<")]
)
def test_taking_a_name_from_a_working_leads_to_its_report(item, figure, client):
    keys = {"day": "2029-07-01", "party": MARKUP, "resource": RESOURCE, "item": item}
    page = client.get("/explain", query_string=keys).text
    links = re.findall(r'href="([^"]*)" aria-label="Remove the filter', page)
    assert len(links) == 3
    for link in links:
        assert figure in client.get(html.unescape(link)).text


@pytest.mark.parametrize("path", [path for path in pages() if path.startswith("calc/")])
def test_a_calculator_opens_as_a_form_and_not_as_an_error(path, client):
    assert 'role="alert"' not in client.get(f"/{path}").text


def test_a_calculators_bad_year_is_an_error(client):
    assert 'role="alert"' in client.get("/calc/windows?year=next").text
