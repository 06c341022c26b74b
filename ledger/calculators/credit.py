"""The credit that a planned resource posts before and after an auction."""

from attrs import evolve, frozen

from ledger.calculators.sheet import MW, PRICE, Sheet
from ledger.errors import LedgerError
from projections.core.exact import rounded_down
from projections.core.working import Fraction, given, greatest, least

STAGES = ("pre_bra", "post_bra", "pre_ia", "post_ia")
FLOOR = Fraction(20)  # $/MW-day

_SOURCE = "CP deck; M18 4.8.3"


class MissingInput(LedgerError):
    def __init__(self, product: str, stage: str, name: str) -> None:
        self.option = f"--{name.replace('_', '-')}"
        super().__init__(f"the {stage} credit rate for {product} needs {self.option}")


@frozen(kw_only=True)
class CreditPrices:
    """The prices that credit rates depend on, in $/MW-day. Each rate needs only some."""

    net_cone: Fraction | None = None
    net_cone_icap: Fraction | None = None  # None: the same as net_cone
    bra_price: Fraction | None = None
    ia_price: Fraction | None = None


def credit_rate(
    product: str,
    stage: str,
    *,
    days: int,
    price: Fraction | None = None,
    net_cone: Fraction | None = None,
    net_cone_icap: Fraction | None = None,
    bra_price: Fraction | None = None,
) -> Fraction:
    """$/MW-year. `price` is the latest auction's. Every product but cp is rated as Base."""
    prices = CreditPrices(net_cone=net_cone, net_cone_icap=net_cone_icap, bra_price=bra_price)
    if stage == "post_ia":
        prices = evolve(prices, ia_price=price)
    elif bra_price is None:
        prices = evolve(prices, bra_price=price)
    return daily_rate(product, stage, prices) * days


def daily_rate(product: str, stage: str, prices: CreditPrices) -> Fraction:
    def need(name: str) -> Fraction:
        value: Fraction | None = getattr(prices, name)
        if value is None:
            raise MissingInput(product, stage, name)
        return value

    if stage.startswith("pre"):
        terms = [Fraction("0.5" if product == "cp" else "0.3") * need("net_cone")]
        if product != "cp" and stage == "pre_ia":
            terms.append(Fraction("0.24") * need("bra_price"))
        return greatest(FLOOR, *terms)
    price = need({"post_bra": "bra_price", "post_ia": "ia_price"}[stage])
    terms = [Fraction("0.2") * price]
    if product == "cp":
        net_cone = need("net_cone")
        icap = net_cone if prices.net_cone_icap is None else prices.net_cone_icap
        terms.append(least(Fraction("0.5") * net_cone, Fraction("1.5") * icap - price))
    rate = greatest(FLOOR, *terms)
    if product != "cp" and stage == "post_ia":
        need("net_cone"), need("bra_price")
        return least(rate, daily_rate(product, "pre_ia", prices))
    return rate


def credit_rates(products: list[str], stage: str | None, prices: CreditPrices, days: int) -> Sheet:
    """One stage's rates or, with no stage, those of every stage that has its inputs."""
    sheet = Sheet("Auction credit rates")
    lacking: list[MissingInput] = []
    for product in products:
        for each in [stage] if stage else STAGES:
            try:
                rate = daily_rate(product, each, prices)
            except MissingInput as missing:
                lacking.append(missing)
                continue
            sheet.subject = f"{product}, {each}"
            daily = sheet.show("daily rate", rate, PRICE, _SOURCE)
            sheet.show("credit rate", daily * given("days", days), "$/MW-year", _SOURCE)
    if not sheet.figures:
        raise lacking[0]
    sheet.warnings += [f"left out: {missing}" for missing in lacking]
    uses_icap = any(figure.subject.startswith("cp, post") for figure in sheet.figures)
    if uses_icap and prices.net_cone_icap is None:
        sheet.warnings.append("--net-cone stands in for --net-cone-icap, which was not given")
    return sheet


def credit_requirement(mw: Fraction, rate: Fraction, limit: Fraction | None) -> Sheet:
    sheet = Sheet("Credit requirement")
    sheet.show("credit requirement", mw * rate, "$", "Supplement; M18 4.8.2")
    if limit is not None:
        within = least(mw, rounded_down(limit / rate, 1))
        within = sheet.show("MW within the limit", within, MW, "Supplement")
        sheet.show("exposure within the limit", within * rate, "$", "Supplement")
    return sheet
