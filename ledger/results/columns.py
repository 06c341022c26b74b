"""The columns of the reports, which are also those of the results database."""

from collections.abc import Iterable

from ledger.reports.model import Column, money_columns

DAY = Column("day", "day", groups=True)
PARTY = Column("party")

POSITION_FIGURES = (
    "owned_mw",
    "cleared_mw",
    "committed_mw",
    "warcp",
    "deficiency_mw",
    "rbp_mw",
    "shortfall_mw",
)
PRICE_FIGURES = (
    "obligation_mw",
    "preliminary_price",
    "ctr_rate",
    "fzcp",
    "posted_ctr_rate",
    "posted_fzcp",
    "net_load_price",
)
PRICE_FACTORS = ("scaling_factor", "daily_factor")
CTR_FIGURES = ("ctr_mw", "ctr_settlement_rate")

_LINE_KEY = [PARTY, *map(Column, ("item", "resource", "zone", "lda"))]
_AMOUNT = Column("amount", "money", True)
LINE_COLUMNS = [
    Column("day", "day"),
    *_LINE_KEY,
    Column("mw", "mw", minor=True),
    Column("rate", "price", minor=True),
    _AMOUNT,
]
MONTH_COLUMNS = [Column("month"), *_LINE_KEY, _AMOUNT]
BALANCE_COLUMNS = [DAY, Column("pool"), *money_columns("credits", "charges", "difference")]

INTERVAL_COLUMNS = [
    Column("start", "time", groups=True),
    Column("resource"),
    PARTY,
    Column("balancing_ratio", "ratio", groups=True),
    *(Column(f"{name}_mw", "mw", minor=True) for name in ("expected", "actual", "excused")),
    *(Column(f"{name}_mw", "mw") for name in ("shortfall", "bonus")),
    *money_columns("charge", "credit"),
    *money_columns("over_stop_loss", "waived", minor=True),
    Column("derived_ratio", "ratio", groups=True),
    Column("area", groups=True),
    Column("minutes", "count", groups=True),
    *(Column(f"frr_{name}_mw", "mw", minor=True) for name in ("shortfall", "bonus")),
    Column("zone", minor=True),
]
TOTAL_COLUMNS = [
    Column("shortfall_mwh", "number", True, minor=True),
    Column("bonus_mwh", "number", True, minor=True),
    *money_columns("charge", "credit", "stop_loss_used", "stop_loss_left"),
    *money_columns("over_stop_loss", "waived", "deficiency_waived", minor=True),
    Column("frr_shortfall_mwh", "number", True, minor=True),
    Column("frr_bonus_mwh", "number", True, minor=True),
]
RESOURCE_COLUMNS = [Column("resource"), PARTY, *TOTAL_COLUMNS, Column("zone", minor=True)]
PARTY_COLUMNS = [PARTY, *TOTAL_COLUMNS, Column("frr_added_mw", "mw", True, minor=True)]


def position_columns(*, one_day: bool = False) -> list[Column]:
    return [DAY, Column("resource"), PARTY, *_figure_columns(POSITION_FIGURES, one_day)]


def price_columns(*, one_day: bool = False) -> list[Column]:
    return [
        DAY,
        Column("zone"),
        *_figure_columns(PRICE_FIGURES, one_day),
        Column("stage"),
        *(Column(name, "number", minor=True) for name in PRICE_FACTORS),
        Column("ctr_mw", "mw", minor=True),
        Column("ctr_settlement_rate", "price", minor=True),
    ]


def _figure_columns(names: Iterable[str], one_day: bool) -> list[Column]:
    # MW add up across one day's rows, but not across days.
    return [Column(n, "mw", one_day) if n.endswith("_mw") else Column(n, "price") for n in names]
