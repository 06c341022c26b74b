"""What is answered and what is refused."""

import io
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from threading import Event

import openpyxl
import pytest

from ledger.web import answers, app
from ledger.web.app import create_app
from ledger.web.commands import pages
from tests.ledger.pack.markets import MARKUP
from tests.ledger.web.ledgers import Page
from tests.support import run, write_feed

JULY = {"month": "2029-07", "party": MARKUP}
ASKED = {
    "status": {},
    "statement": JULY | {"by": ["day", "resource"], "as_of": "2029-08-01"},
    "lines": {"from": "2029-07-01", "to": "2029-07-02"},
    "positions": JULY | {"seq": "11"},
    "prices": {"day": "2030-06-01"},
    "performance": {"year": "2029/2030", "by": "resource"},
    "billing": {"year": "2029/2030"},
    "compare": {"tolerance": "1", "ignore_unmatched": ""},
    "explain": {"day": "2029-07-01", "party": MARKUP, "item": "deficiency_charge"},
    "diff": {"since": "2029-08-01"},
    "dispute/list": {"state": "open"},
    "exposure": {"day": "2029-08-01", "hours": "2", "ratio": "1"},
    "reconcile": {"day": "2029-07-01"},
    "replay": {"year": ["2029/2030", "2030/2031"]},
    "log": {"type": "capacity_rated", "payload": ""},
    "verify": {},
    "calc/credit-requirement": {"mw": "10", "rate": "7"},
}


def typed(path, keys):
    words = path.split("/")
    for key, values in keys.items():
        for value in values if isinstance(values, list) else [values]:
            words += filter(None, [f"--{key.replace('_', '-')}", value])
    return words


def test_these_are_the_pages():
    """A command that joins them must write nothing, and be asked something above."""
    assert {path for path in pages() if not path.startswith("calc/")} == {
        path for path in ASKED if not path.startswith("calc/")
    }


@pytest.mark.parametrize("path", ASKED)
def test_a_page_and_its_files_are_the_commands(path, client, db):
    before = {file: file.read_bytes() for file in db.parent.iterdir()}
    assert client.get(f"/{path}", query_string=ASKED[path]).status_code == 200
    for format in "json", "csv":
        printed = run(*typed(path, ASKED[path]), "--format", format, db=db).stdout_bytes
        with client.get(f"/{path}.{format}", query_string=ASKED[path]) as response:
            assert (response.status_code, response.data) == (200, printed)
        assert printed.count(b"\n") > 1
    assert {file: file.read_bytes() for file in db.parent.iterdir()} == before


def test_a_workbook_and_a_byte_order_mark_are_the_commands(client, db):
    def cells(content):
        return {s.title: list(s.values) for s in openpyxl.load_workbook(io.BytesIO(content))}

    words = typed("statement", JULY)
    with client.get("/statement.xlsx", query_string=JULY) as response:
        assert cells(response.data) == cells(run(*words, "--format=xlsx", db=db).stdout_bytes)
    with client.get("/statement.csv", query_string=JULY | {"bom": "1"}) as response:
        assert response.data == run(*words, "--format=csv", "--bom", db=db).stdout_bytes


@pytest.mark.parametrize(
    "keys",
    [
        {"month": "June"},
        JULY | {"partie": "x"},
        JULY | {"party": "<nobody>"},
        JULY | {"by": "week"},
        JULY | {"seq": "-1"},
        JULY | {"seq": "9" * 30},
        JULY | {"as_of": "yesterday"},
        JULY | {"day": "2029-07-01"},
        {"year": "2040/2041"},
        {"day": "9999-12-31"},
        {},
    ],
    ids=str,
)
def test_a_bad_key_or_value_gets_the_commands_message(keys, client, db):
    message = run(*typed("statement", keys), db=db).stderr.partition("Error: ")[2].strip()
    page = Page(client.get("/statement", query_string=keys))
    file = client.get("/statement.json", query_string=keys)
    assert message
    assert (page.status, file.status_code, file.text) == (400, 400, f"Error: {message}\n")
    assert message in page.text


@pytest.mark.parametrize("key", ["output", "o", "out", "db", "with", "with_map", "with-map"])
@pytest.mark.parametrize("path", ["/replay", "/replay.csv"])
def test_no_key_names_a_file(path, key, client, tmp_path):
    response = client.get(path, query_string={"year": "2029/2030", key: tmp_path / "x.csv"})
    assert response.status_code == 400
    assert "names a file" in response.text
    assert list(tmp_path.iterdir()) == []


def test_an_option_cannot_hide_in_a_key_or_a_value(client, tmp_path):
    for keys in {f"out={tmp_path}/a": ""}, {"party": f"--out={tmp_path}/a"}, {"": ""}, {"help": ""}:
        response = client.get("/replay.json", query_string={"year": "2029/2030"} | keys)
        assert response.status_code == 400 or response.json == []
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    "path", ["close", "close.json", "dispute/open", "refresh", "export", "demo", "assets/pack.js"]
)
def test_nothing_else_is_a_page(path, client):
    assert client.get(f"/{path}?month=2029-07").status_code == 404


@pytest.mark.parametrize("method", ["POST", "PUT", "PATCH", "DELETE", "OPTIONS"])
def test_only_get_and_head_are_answered(method, client):
    response = client.open("/", method=method)
    assert (response.status_code, response.headers["Allow"]) == (405, "GET, HEAD")


@pytest.mark.parametrize(
    ("host", "status"),
    [
        ("127.0.0.1:8029", 200),
        ("LOCALHOST:8029", 200),
        ("localhost:8030", 400),
        ("localhost", 400),
        ("localhost.example:8029", 400),
        ("", 400),
    ],
)
def test_only_its_own_host_is_answered(host, status, client):
    environ = {"SERVER_PORT": "8029", "HTTP_HOST": host}
    assert client.head("/calc", environ_overrides=environ).status_code == status


@pytest.mark.parametrize("path", ["/calc", "/nothing", "/assets/web.js", "/lines.json?day=x"])
def test_every_answer_has_the_policy(path, client):
    headers = client.get(path).headers
    assert headers["Content-Security-Policy"].startswith("default-src 'none'")
    assert "unsafe" not in headers["Content-Security-Policy"]
    assert headers["X-Content-Type-Options"] == "nosniff"


def test_an_append_shows_without_a_restart(own_db, tmp_path):
    client = create_app(own_db).test_client()
    path = "/statement?month=2030-06&party=__proto__"
    assert "3,000.00" not in client.get(path).text
    credit = {"type": "credit_posted", "delivery_year": "2030/2031", "party": "__proto__"}
    feed = write_feed(tmp_path / "f.jsonl", [credit | {"label": "a", "amount": "100"}])
    assert run("append", feed, db=own_db).exit_code == 0
    assert "3,000.00" in Page(client.get(path)).column(-1)


def test_a_missing_or_damaged_ledger_is_said_to_be_so_until_it_is_back(own_db):
    client, content = create_app(own_db).test_client(), own_db.read_bytes()
    path = "/statement?month=2029-07"

    def refusal():
        page, file = client.get(path), client.get("/statement.json?month=2029-07")
        assert (page.status_code, file.status_code) == (503, 503)
        return file.text

    assert client.get(path).status_code == 200
    with closing(sqlite3.connect(own_db)) as connection:
        connection.execute("DROP TRIGGER events_no_update")
        connection.execute("UPDATE events SET payload = '{' WHERE type = 'auction_cleared'")
        connection.commit()
    assert "run `verify`" in refusal()
    own_db.write_bytes(content[:5000])
    assert "damaged" in refusal()
    own_db.unlink()
    assert "there is no ledger" in refusal()
    own_db.write_bytes(content)
    assert client.get(path).status_code == 200


def test_a_browser_is_told_that_a_slow_page_is_on_its_way(client, monkeypatch):
    may_finish, page_at = Event(), app.page_at
    monkeypatch.setattr(app, "PATIENCE_SECONDS", 0)
    monkeypatch.setattr(app, "page_at", lambda *args: may_finish.wait(30) and page_at(*args))
    parts = client.get("/lines?day=2029-07-01", headers={"Sec-Fetch-Dest": "document"}).response
    assert "Working…" in next(parts).decode()
    may_finish.set()
    assert "5,000.00" in next(parts).decode()


def test_those_who_ask_the_same_at_once_share_one_settlement(db, monkeypatch):
    site, asked, real = create_app(db), [], answers.run
    monkeypatch.setattr(answers, "run", lambda *args: asked.append(args) or real(*args))
    paths = [f"/lines?month=2029-0{month}" for month in (6, 7) * 4]
    with ThreadPoolExecutor(8) as pool:
        texts = list(pool.map(lambda path: site.test_client().get(path).text, paths))
    assert ["deficiency_charge</" in text for text in texts] == [False, True] * 4
    assert len(asked) == 2
