"""The Jinja set-up and the style that every page shares."""

import re
from base64 import b64encode
from decimal import Decimal
from functools import cache
from hashlib import sha256
from typing import Any

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from ledger.reports.cells import money
from ledger.terminal import printable

STYLE = "style.css"
_END_OF_DAY = re.compile(r"(as of [\d-]{10})T23:59:59[.9]*-0[45]:00")


def render_page(
    package: str, template: str, styles: list[str], script: str | None = None, **values: Any
) -> str:
    """One file that needs no other: the assets named are copied into it."""
    style = Markup("").join(asset(package, name) for name in (STYLE, *styles))
    code = asset(package, script) if script else None
    # The browser itself refuses any request, and any script but this one.
    policy = (
        "default-src 'none'; img-src data:; base-uri 'none'; form-action 'none'; "
        f"style-src {_source(style)}" + (f"; script-src {_source(code)}" if code else "")
    )
    page = environment_of(package).get_template(template)
    return page.render(values, style=style, script=code, policy=policy)


@cache
def environment_of(package: str) -> Environment:
    """It finds a file among the package's assets, or else among the shared ones."""
    environment = Environment(
        loader=ChoiceLoader([PackageLoader(each, "assets") for each in (package, "ledger.pages")]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters.update(
        money=_money, number=_number, plain_days=_plain_days, printable=printable
    )
    return environment


def _plain_days(title: str) -> str:
    """A day given as a point of knowledge means its end, which goes without saying."""
    return _END_OF_DAY.sub(r"\1", title)


def _money(cents: int) -> str:
    return _number(money(cents), 2)


def _number(value: Decimal | int, places: int | None = None) -> str:
    return format(Decimal(value), ",f" if places is None else f",.{places}f")


def asset(package: str, name: str) -> Markup:
    environment = environment_of(package)
    assert environment.loader is not None
    return Markup(environment.loader.get_source(environment, name)[0])


def _source(text: str) -> str:
    return f"'sha256-{b64encode(sha256(text.encode()).digest()).decode()}'"
