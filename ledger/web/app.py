"""The HTTP side: who is answered, with what headers, and what is sent while a page is slow."""

import shutil
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from threading import Thread
from typing import TypeVar

from flask import Flask, Response, request, send_file

from ledger.errors import LedgerError
from ledger.pages.rendering import STYLE, asset
from ledger.reports.output import save
from ledger.web import commands
from ledger.web.address import Address
from ledger.web.answers import Answers
from ledger.web.site import PACKAGE, Page, opening, page_at, status_of

T = TypeVar("T")

LOOPBACK = "127.0.0.1"
PATIENCE_SECONDS = 1.0  # before a browser is told that its page is on the way

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; "
        "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
_ASSETS = {
    STYLE: "text/css",
    "web.css": "text/css",
    "web.js": "text/javascript",
    "icon.svg": "image/svg+xml",
}
_DOWNLOADS = {
    "json": "application/json",
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def create_app(db: Path) -> Flask:
    app, answers = Flask(__name__, static_folder=None), Answers(db)
    pages = commands.pages()
    app.before_request(_refusal)

    @app.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response

    @app.get("/")
    @app.get("/<path:path>")
    def answer(path: str = "") -> Response:
        folder, _, name = path.partition("/")
        if folder == "assets" and name in _ASSETS:
            return Response(asset(PACKAGE, name), mimetype=_ASSETS[name])
        stem, _, suffix = path.rpartition(".")
        if stem in pages and suffix in _DOWNLOADS:
            return _download(answers, Address.of(stem, request.args.items(multi=True)), suffix)
        return _page(answers, Address.of(path, request.args.items(multi=True)))

    return app


def _refusal() -> Response | None:
    """A site that points its own name at this computer still sends that name as the Host."""
    port = request.environ["SERVER_PORT"]
    host = request.headers.get("Host", "").lower()
    if port == "80" and ":" not in host:
        host += ":80"
    if host not in (f"{LOOPBACK}:{port}", f"localhost:{port}"):
        return _plain(f"this server answers only as {LOOPBACK}:{port} or localhost:{port}", 400)
    if request.method not in ("GET", "HEAD"):
        response = _plain("the web view only reads, so it answers only GET and HEAD", 405)
        response.headers["Allow"] = "GET, HEAD"
        return response
    return None


def _plain(message: str, status: int) -> Response:
    return Response(f"Error: {message}\n", status, mimetype="text/plain")


def _page(answers: Answers, address: Address) -> Response:
    page = in_background(lambda: page_at(answers, address))
    is_browser = request.headers.get("Sec-Fetch-Dest") == "document"
    if is_browser and not wait([page], PATIENCE_SECONDS).done:
        return Response(_with_notice(page), mimetype="text/html")
    status, html = page.result()
    return Response(opening(slow=False) + html, status, mimetype="text/html")


def _with_notice(page: Future[Page]) -> Iterator[str]:
    yield opening(slow=True)
    yield page.result().html


def _download(answers: Answers, address: Address, format: str) -> Response:
    """The file is whole before any of it is sent, so an error cannot pass for its end."""
    name = f"{address.path.replace('/', '-')}.{format}"
    try:
        bom = format == "csv" and commands.is_on("bom", address.get("bom", "false"))
        with answers.working(), TemporaryDirectory() as folder:
            report = answers.report(address.changed(bom=None) if format == "csv" else address)
            save(report, Path(folder, name), bom=bom)
            file = TemporaryFile()  # noqa: SIM115 (the response closes it)
            with Path(folder, name).open("rb") as written:
                shutil.copyfileobj(written, file)
    except LedgerError as error:
        return _plain(str(error), status_of(error))
    size = file.tell()
    file.seek(0)
    response = send_file(file, _DOWNLOADS[format], format != "json", name, conditional=False)
    response.content_length = size
    response.headers["Capledger-Warnings"] = str(len(report.warnings))
    return response


def in_background(work: Callable[[], T]) -> Future[T]:
    """Unlike an executor's, this thread does not hold the process up as it exits."""
    future: Future[T] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(error)

    Thread(target=run, daemon=True).start()
    return future
