"""The page, in headless Chromium."""

import json
import shlex
from decimal import Decimal

import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

from tests.browser import Tab, started_browser
from tests.ledger.pack.markets import MARKUP, RESOURCE, ZONE, packed, table
from tests.support import rows, run, write_feed


@pytest.fixture(scope="module")
def browser():
    with started_browser() as chrome:
        yield chrome


class Page(Tab):
    def open(self, pack):
        self.browser.get("about:blank")
        self.browser.get_log("performance")
        self.browser.get((pack / "index.html").as_uri())

    def reach(self, name):
        script = "return document.querySelector('[aria-current]').textContent"
        WebDriverWait(self.browser, 10, 0.02).until(lambda b: b.execute_script(script) == name)

    def click(self, *names):
        for name in names:
            self.browser.find_element(By.ID, "drill").find_element(By.LINK_TEXT, name).click()
            self.reach(name)


@pytest.fixture
def page(browser):
    yield Page(browser)
    assert browser.get_log("browser") == []


def test_clicks_go_from_party_to_month_to_item_to_resource(page, small_pack):
    page.open(small_pack)
    page.click(MARKUP)
    # 31 days of 100 MW x $50, and of 10 MW x ($50 + $20).
    assert ["Jul 2029", "155,000.00", "-21,700.00", "133,300.00"] in page.cells("#drill tbody tr")
    page.click("Jul 2029")
    assert page.cells("#drill tbody tr, #drill tfoot tr") == [
        ["auction_credit", "155,000.00"],
        ["deficiency_charge", "-21,700.00"],
        ["Total", "133,300.00"],
    ]
    page.click("deficiency_charge")
    assert page.cells("#drill tbody tr") == [[RESOURCE, "-21,700.00"]]
    page.browser.refresh()
    page.reach("deficiency_charge")
    page.click("All parties", "__proto__", "Jun 2030", "reliability_charge")
    assert page.cells("#drill tbody tr") == [[f"zone {ZONE}", "-18,150.00"]]


def test_back_retraces_the_way_even_past_a_section_link(page, small_pack):
    page.open(small_pack)
    page.browser.find_element(By.LINK_TEXT, "Parties").click()
    page.click("__proto__", "All months")
    for name in "__proto__", "All parties":
        page.browser.back()
        page.reach(name)


def test_the_keyboard_alone_can_drill(page, small_pack):
    page.open(small_pack)
    page.all("#drill tbody a")[2].send_keys(Keys.ENTER)
    page.reach("__proto__")
    # Past the four column headings.
    ActionChains(page.browser).send_keys(Keys.TAB * 5, Keys.ENTER).perform()
    page.reach("Jun 2029")


def test_the_command_shown_gives_the_figure_shown(page, small_db, tmp_path):
    days = "--from", "2029-07-30", "--to", "2029-08-02"
    page.open(packed(small_db, tmp_path, *days, "--resource", RESOURCE, "--as-of", "2099-01-01"))
    page.click(MARKUP, "Jul 2029 (part)", "deficiency_charge")
    lines = rows(*shlex.split(page.text(".command"))[1:], db=small_db)
    assert [line["amount"] for line in lines] == ["-700.00", "-700.00"]
    assert page.cells("#drill tfoot tr") == [["Total", "-1,400.00"]]


def test_money_beyond_a_floats_reach_is_exact(page, small_pack):
    page.open(small_pack)
    year = "32,876,277,279,804,624.45"  # 365 x 90,071,992,547,409.93
    assert ["=constructor", year, "0.00", year] in page.cells("#drill tbody tr")
    assert ["other_credit", year] in page.cells("#year-2030 .money .beside tbody tr")


def test_names_stay_text_and_nothing_is_fetched(page, small_db, tmp_path):
    page.open(packed(small_db, tmp_path, "--month", "2030-01", "--party", MARKUP))
    assert page.browser.title == f"Audit pack: Replay for {MARKUP}, 2030-01"
    assert page.text(".stop-loss tbody th") == f"{RESOURCE} {MARKUP}"
    assert page.text(".prices tbody th") == ZONE
    page.click(MARKUP, "Jan 2030", "auction_credit")
    assert page.all("img, u, td b, th b, li > b:not(.legend b)") == []
    log = [json.loads(each["message"])["message"] for each in page.browser.get_log("performance")]
    urls = {
        m["params"]["request"]["url"] for m in log if m["method"] == "Network.requestWillBeSent"
    }
    assert urls - {"data:,"} == {(tmp_path / "index.html").as_uri()}


def test_each_kind_of_year_is_charted_or_explained(page, small_pack):
    page.open(small_pack)
    assert page.text(".legend").split("\n") == [
        "Owned 90 to 120",
        "Committed 100",
        "Deficient 0 to 10",
    ]
    # $5,000 a day over 80 MW.
    assert page.cells("#year-2029 .prices tbody tr") == [
        [ZONE, "50.00", "62.50", "62.50", "+12.50"]
    ]
    # 100 MW x $300 x 365 / 30 for an hour, of a limit of 1.5 x 365 x 100 MW x $50.
    [stop_loss] = page.cells("#year-2029 .stop-loss tbody tr")
    assert stop_loss[1:] == ["13%", "365,000.00", "2,372,500.00", "0.00"]
    assert page.cells("#year-2029 .pools tbody tr") == [
        ["capacity", "1,825,000.00", "-1,825,000.00", "0.00", "none"],
        ["deficiency", "21,700.00", "-21,700.00", "0.00", "none"],
        ["performance", "0.00", "-365,000.00", "-365,000.00", "1"],
    ]
    assert "the performance pool is out of balance" in page.text("#findings")
    assert page.cells("#year-2030 .prices tbody tr") == [[ZONE, "60.50", "60.25"]]
    assert "not expected to balance" in page.text("#year-2030 .pools")
    assert "No resource was assessed" in page.text("#year-2030 .stop-loss")
    assert "No money moves" in page.text("#year-2031 .money")


def test_the_demo_shows_its_statement_and_fits_a_phone(page, demo_pack):
    page.open(demo_pack)
    page.click("SELLER-2", "All months")
    assert page.cells("#drill tbody tr") == [
        [row["item"], f"{Decimal(row['amount']):,}"]
        for row in table(demo_pack, "statement.csv")
        if row["party"] == "SELLER-2"
    ]
    phone = {"width": 360, "height": 700, "deviceScaleFactor": 1, "mobile": True}
    page.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", phone)
    width = page.browser.execute_script("return document.documentElement.scrollWidth")
    page.browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
    assert width == 360


def test_a_long_list_is_cut_short_searched_and_sorted(page, tmp_path):
    year = {"delivery_year": "2029/2030"}
    credits = [
        {"type": "credit_posted", **year, "party": f"P{n:02}", "label": "PRD", "amount": str(n)}
        for n in range(1, 41)
    ]
    events = [{"type": "year_opened", **year, "scope": "participant"}, *credits]
    run("append", write_feed(tmp_path / "feed.jsonl", events), db=tmp_path / "ledger.db")
    page.open(packed(tmp_path / "ledger.db", tmp_path / "pack", "--day", "2029-06-01"))
    assert len(page.cells("#drill tbody tr")) == 25
    assert page.cells("#drill tfoot tr") == [["Total", "820.00", "0.00", "820.00"]]
    page.all("#drill thead button")[-1].click()
    page.all("#drill .more")[0].click()
    assert [row[0] for row in page.cells("#drill tbody tr")] == [
        f"P{n:02}" for n in range(40, 0, -1)
    ]
    page.all("#drill input")[0].send_keys("p3")
    assert page.cells("#drill tfoot tr") == [["Total of 10 found", "345.00", "0.00", "345.00"]]
    page.all("#drill tbody td")[0].click()
    page.reach("P39")
