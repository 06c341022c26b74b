"""The `serve` command as its own process, and its pages in headless Chromium."""

import gc
import re
import signal
import socket
import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager
from contextvars import copy_context
from urllib.parse import urlencode

import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

from ledger.web import server
from ledger.workers import use_all_cores
from projections.core.spreading import MAPPER
from tests.browser import Tab, started_browser
from tests.ledger.pack.markets import MARKUP
from tests.ledger.web.ledgers import FEED, FIRST_RATING, NOTE, SECOND_RATING
from tests.support import ROOT, run


@contextmanager
def serving(db):
    with subprocess.Popen(
        [sys.executable, "-m", "ledger", "--db", db, "serve", "--port", "0"],
        cwd=ROOT,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        # A shell has its background jobs ignore Ctrl-C, and their children inherit that.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        try:
            yield process, re.search(r"http://127\.0\.0\.1:\d+", process.stdout.readline())[0]
        finally:
            process.kill()


def test_ctrl_c_stops_it_quietly_with_a_request_half_sent(db):
    with serving(db) as (process, url):
        with socket.create_connection(("127.0.0.1", int(url.rpartition(":")[2]))) as connection:
            connection.sendall(b"GET / HTTP/1.1\r\n")
            process.send_signal(signal.SIGINT)
            assert process.wait(30) == 0
        assert process.stderr.read() == "\nStopped.\n"


def test_a_port_in_use_or_a_missing_ledger_is_refused(db, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        busy = run("serve", "--port", port, db=db)
        missing = run("serve", "--port", port, db=tmp_path / "none.db")
    assert (busy.exit_code, missing.exit_code) == (1, 1)
    assert f"port {port} is in use" in busy.stderr
    assert "there is no ledger" in missing.stderr


def test_the_server_collects_garbage_and_never_forks():
    def as_the_command():
        gc.disable()
        use_all_cores()
        server.set_up_for_threads()
        return gc.isenabled(), MAPPER.get()

    thresholds = gc.get_threshold()
    try:
        assert copy_context().run(as_the_command) == (True, map)
    finally:
        gc.set_threshold(*thresholds)
        gc.unfreeze()
        gc.enable()


class Site(Tab):
    def __init__(self, browser, url):
        super().__init__(browser)
        self.url = url

    def open(self, path, **keys):
        self.browser.get(f"{self.url}{path}?{urlencode(keys)}".rstrip("?"))

    def wait(self, condition):
        WebDriverWait(self.browser, 30, 0.02).until(lambda _: condition())

    def leave(self, action):
        self.browser.execute_script("window.isOld = true")
        action()
        script = "return !window.isOld && document.readyState == 'complete'"
        self.wait(lambda: self.browser.execute_script(script))

    def link(self, text, within):
        return self.all(within)[0].find_element(By.PARTIAL_LINK_TEXT, text)

    def click(self, text, within="main"):
        self.leave(self.link(text, within).click)

    def press(self, *keys):
        ActionChains(self.browser).send_keys(*keys).perform()

    def tab_to(self, text, within="main"):
        """Skips to the content, and presses Tab until the link has the focus."""
        target = self.link(text, within)
        self.press(Keys.TAB, Keys.ENTER)
        for _ in range(150):
            if self.browser.switch_to.active_element == target:
                assert target.value_of_css_property("outline-style") == "solid"
                return self.leave(lambda: self.press(Keys.ENTER))
            self.press(Keys.TAB)
        pytest.fail(f"Tab does not reach {text}")


@pytest.fixture(scope="module")
def running(db):
    with started_browser() as browser, serving(db) as (_, url):
        yield Site(browser, url)


@pytest.fixture
def site(running):
    yield running
    assert running.browser.get_log("browser") == []  # where the policy reports what it stopped


@pytest.mark.parametrize("how", ["click", "tab_to"])
def test_from_the_home_page_down_to_a_source_row(how, site, db):
    follow = getattr(site, how)
    site.open("/")
    follow("2029/2030", "#years")
    follow("-43,400.00", ".money table")  # the year: 31 days of 20 MW x ($50 + $20)
    follow("-43,400.00", "#rows")  # July
    follow("-1,400.00", "#rows")  # its first day
    assert site.text("h1") == f"Lines for {MARKUP}, 2029-07-01"
    follow("-1,400.00", "#rows")  # the line
    assert site.text(".step > .num") == "-1,400.00"
    follow(SECOND_RATING, "#rows")
    assert site.text("#source dl").split("\n")[:4] == [
        "File",
        str(db.with_name("later.jsonl")),
        "Row",
        "1",
    ]
    follow(FIRST_RATING, "#fields")
    assert site.text("#source dl").split("\n")[:4] == ["File", str(db.with_name(FEED)), "Row", "6"]
    assert "icap_mw 90 -> 80" in site.text("#superseded")
    assert NOTE in site.text("#fields")
    assert site.browser.title == f"Event {FIRST_RATING} · capledger"
    loaded = site.browser.execute_script("return performance.getEntries().map(each => each.name)")
    assert all(name.startswith(site.url) for name in loaded if "://" in name)


def test_one_control_takes_every_page_back_and_shows_what_has_changed(site):
    site.open("/statement", month="2029-07", party=MARKUP)
    site.leave(lambda: site.all("[name=as_of]")[0].send_keys("2029-08-01", Keys.ENTER))
    assert [MARKUP, "deficiency_charge", "-21,700.00"] in site.cells("#rows tbody tr")
    assert site.browser.current_url.endswith("&as_of=2029-08-01")
    site.click("Positions", ".menu")
    assert site.cells("#rows tbody tr")[0][3] == "90.0"
    site.all(".past summary")[0].click()
    site.wait(lambda: site.all(".loaded table"))
    assert site.cells(".loaded tbody tr")[0][2:5] == ["-21,700.00", "-43,400.00", "-21,700.00"]
    site.click("Back to the present")
    assert site.cells("#rows tbody tr")[0][3] == "80.0"


def test_the_forms_and_headings_keep_their_state_in_the_address(site):
    site.open("/lines", year="2029/2030")
    site.all(".controls summary")[0].click()
    site.all(".options [name=party]")[0].send_keys(MARKUP)
    site.leave(lambda: site.all(".options [name=month]")[0].send_keys("2029-07", Keys.ENTER))
    assert site.text("#row-count") == "62 rows"
    site.leave(lambda: site.all("[name=find]")[0].send_keys("defic", Keys.ENTER))
    site.click("Day", "#rows thead")
    site.click("Day", "#rows thead")
    site.browser.refresh()
    assert site.text("#row-count") == "31 rows found"
    assert site.cells("#rows tbody tr")[0][0] == "2029-07-31"


def test_a_click_says_that_the_server_is_working(site):
    site.open("/calc")
    assert site.all(".busy")[0].get_attribute("textContent") == ""
    site.browser.execute_script("addEventListener('click', event => event.preventDefault())")
    site.link("Home", ".menu").click()
    assert site.all(".busy")[0].get_attribute("textContent") == "Working…"


def test_a_page_that_must_wait_says_so_and_then_appears(site, db):
    def shows(selector):
        script = "return other.document.querySelector(arguments[0])?.checkVisibility()"
        return site.browser.execute_script(script, selector)

    site.open("/calc")
    with closing(sqlite3.connect(db)) as writer:
        writer.execute("BEGIN EXCLUSIVE")  # as an append does while it commits
        site.browser.execute_script("other = window.open('/lines?day=2029-07-02')")
        site.wait(lambda: shows(".interim"))
    site.wait(lambda: shows("#rows"))
    assert not shows(".interim")
    site.browser.execute_script("other.close()")


def test_no_page_is_wider_than_a_phone(site):
    size = {"width": 360, "height": 800, "deviceScaleFactor": 1, "mobile": False}
    site.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
    year = {"year": "2029/2030", "party": MARKUP}
    asked = dict.fromkeys(["/", "/statement", "/positions", "/performance", "/compare"], year)
    asked |= {"/event": {"id": FIRST_RATING}, "/explain": {"day": "2029-07-01", "party": MARKUP}}
    try:
        for path, keys in asked.items():
            site.open(path, **keys)
            assert site.browser.execute_script("return document.body.scrollWidth") <= 360, path
    finally:
        site.browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
