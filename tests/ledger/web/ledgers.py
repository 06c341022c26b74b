"""The pack's ledger of awkward names, with a correction, invoices and a dispute, and its pages."""

from html.parser import HTMLParser

from tests.ledger.pack.markets import MARKUP, RESOURCE, THREE_YEARS
from tests.support import run, write_feed

NOTE = "<script>document.title='broken'</script> \"a\" & 'b' /../c?d=e#f"
FIRST_RATING, SECOND_RATING = 'july/1?a=b&c="<i>"', "july#2"
FEED = "r&d's ratings.jsonl"
_JULY = {"resource": RESOURCE, "party": MARKUP, "start": "2029-07-01", "end": "2029-07-31"}
_INVOICE = {"type": "invoice_received", "party": MARKUP, "month": "2029-07"}
BEFORE_THE_CORRECTION = len(THREE_YEARS)


def build(folder):
    """July's rating of 90 MW is corrected to 80, so 20 of the 100 MW sold are deficient."""
    events = [{"posted_at": "2029-01-02", **event} for event in THREE_YEARS]
    events[5] |= {"id": FIRST_RATING, "note": NOTE}
    later = [
        {"type": "capacity_rated", **_JULY, "icap_mw": "80"}
        | {"id": SECOND_RATING, "supersedes": FIRST_RATING, "posted_at": "2029-09-01"},
        {**_INVOICE, "item": "auction_credit", "amount": "150000", "posted_at": "2029-09-02"},
        {**_INVOICE, "item": NOTE, "amount": "-7", "posted_at": "2029-09-02"},
    ]
    db = folder / "ledger.db"
    line = "--party", MARKUP, "--month", "2029-07", "--item", "auction_credit"
    for words in (
        ("append", write_feed(folder / FEED, events)),
        ("append", write_feed(folder / "later.jsonl", later)),
        ("dispute", "open", *line, "--note", NOTE),
    ):
        result = run(*words, db=db)
        assert result.exit_code == 0, result.stderr
    return db


class Page(HTMLParser):
    """A response's words, its links, and the cells of its table of rows."""

    def __init__(self, response):
        super().__init__()
        self.status, self.text, self.tags = response.status_code, "", set()
        self.links, self.rows, self.total = [], [], None
        self._in_rows, self._part, self._cell = False, None, None
        self.feed(response.text)

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self.tags.add(tag)
        if tag == "section":
            self._in_rows = attributes.get("id") == "rows"
        elif tag in ("thead", "tbody", "tfoot"):
            self._part = tag if self._in_rows else None
        elif tag == "a":
            self.links.append(attributes["href"])
            if self._cell is not None:
                self._cell["link"] = attributes["href"]
        elif tag == "tr" and self._part == "tfoot":
            self._row = self.total = []
        elif tag == "tr" and self._part == "tbody":
            self._row = []
            if "class" not in attributes:
                self.rows.append(self._row)
        elif tag == "td" and self._part:
            self._cell = {"text": "", "link": None}
            self._row.append(self._cell)

    def handle_endtag(self, tag):
        if tag == "td":
            self._cell = None

    def handle_data(self, data):
        self.text += data
        if self._cell is not None:
            self._cell["text"] += data.strip()

    def column(self, place):
        return [row[place]["text"] for row in self.rows]
