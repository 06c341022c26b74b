import pytest
from attrs import asdict

from events.records import unstructure
from ledger.feeds import FeedOptions, read_events
from ledger.feeds.mapping import options_from


class Read:
    """A feed, with its events in their stored form."""

    def __init__(self, feed):
        self.feed = feed
        self.notes = "\n".join(feed.notes)
        self.places = [(problem.row, problem.field) for problem in feed.problems]
        self.messages = "\n".join(problem.message for problem in feed.problems)
        self.rows = [sourced.row for sourced in feed.records]

    @property
    def events(self):
        assert self.feed.problems == []
        return [sourced.record for sourced in self.feed.records]

    def column(self, name):
        return [unstructure(event).get(name) for event in self.events]


@pytest.fixture
def read(tmp_path):
    """Reads a path, or text or bytes saved under a name."""

    def read(content, event_type=None, name="feed", **options):
        path = content
        if isinstance(content, str | bytes):
            path = tmp_path / name
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return Read(read_events([path], FeedOptions(event_type=event_type, **options)))

    return read


@pytest.fixture
def feed(read):
    """Reads with options as a command would give them."""

    def feed(content, type, **given):
        return read(content, **asdict(options_from(type=type, **given), recurse=False))

    return feed
