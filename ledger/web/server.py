"""Runs the web view until Ctrl-C."""

import errno
import gc
import os
import sys
import webbrowser
from concurrent.futures import wait
from contextlib import suppress
from pathlib import Path

from cheroot.wsgi import Server

from ledger import progress
from ledger.errors import LedgerError
from ledger.queries.question import Question
from ledger.store import open_log
from ledger.terminal import say, warn
from ledger.web.app import LOOPBACK, create_app, in_background
from ledger.web.site import load_templates
from projections.core.spreading import MAPPER

# A settlement makes millions of objects, and Python's own threshold would scan them too often.
_OBJECTS_BETWEEN_COLLECTIONS = 200_000
_WAITING_CONNECTIONS = 64


def serve(db: Path, port: int, *, open_browser: bool = False) -> None:
    # A mistyped name is best refused here, and what is loaded here will not slow the first page.
    with open_log(db) as log, Question(db).results_file(log):
        load_templates()
    os.environ.pop("LISTEN_PID", None)  # with it, cheroot would take any socket that it inherited
    server = Server((LOOPBACK, port), create_app(db), request_queue_size=_WAITING_CONNECTIONS)
    # Threads started from a daemon are daemons, so Ctrl-C need not wait for a slow page.
    try:
        in_background(server.prepare).result()
    except OSError as error:
        raise _cannot_listen(port, error) from None
    set_up_for_threads()
    serving = in_background(server.serve)
    url = f"http://{LOOPBACK}:{server.bind_addr[1]}/"
    with suppress(KeyboardInterrupt):
        say(f"Serving {db} at {url} (read-only). Press Ctrl-C to stop.")
        sys.stdout.flush()
        if open_browser:
            in_background(lambda: _open(url))
        while not serving.done():
            wait([serving], timeout=0.5)  # Windows hears Ctrl-C only between waits
        serving.result()
    say("\nStopped.", err=True)


def set_up_for_threads() -> None:
    """Undoes what suits a command that soon ends: forking, and never collecting garbage."""
    MAPPER.set(map)
    progress.ENABLED.set(False)
    gc.freeze()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    gc.enable()


def _cannot_listen(port: int, error: OSError) -> LedgerError:
    # cheroot keeps only the text of the system's error.
    if f" {errno.EADDRINUSE}]" in str(error):
        return LedgerError(f"port {port} is in use; name another with --port, or any with --port 0")
    return LedgerError(f"cannot listen on port {port}; name another with --port. {error}")


def _open(url: str) -> None:
    if not webbrowser.open(url):
        warn(f"no browser was found; open {url} in one")
