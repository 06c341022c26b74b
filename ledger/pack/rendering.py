"""The Jinja set-up and the style that every page shares."""

from base64 import b64encode
from decimal import Decimal
from hashlib import sha256
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from ledger.reports.cells import money
from ledger.terminal import printable


def render_page(template: str, styles: list[str], script: str | None = None, **values: Any) -> str:
    """One file that needs no other: the assets named are copied into it."""
    style, code = Markup("").join(map(_asset, styles)), _asset(script) if script else None
    # The browser itself refuses any request, and any script but this one.
    policy = (
        "default-src 'none'; img-src data:; base-uri 'none'; form-action 'none'; "
        f"style-src {_source(style)}" + (f"; script-src {_source(code)}" if code else "")
    )
    return (
        _environment()
        .get_template(template)
        .render(values, style=style, script=code, policy=policy)
    )


def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("ledger.pack", "assets"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters.update(money=_money, number=_number, printable=printable)
    return environment


def _money(cents: int) -> str:
    return _number(money(cents), 2)


def _number(value: Decimal | int, places: int | None = None) -> str:
    return format(Decimal(value), ",f" if places is None else f",.{places}f")


def _asset(name: str) -> Markup:
    return Markup((files("ledger.pack") / "assets" / name).read_text(encoding="utf-8"))


def _source(text: str) -> str:
    return f"'sha256-{b64encode(sha256(text.encode()).digest()).decode()}'"
