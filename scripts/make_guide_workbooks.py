"""Writes the synthetic companies' workbooks in fixtures/guides.

    python scripts/make_guide_workbooks.py

The invoices are worked out here from PJM's published figures, with no code of capledger's, and
each guide's billing error is put in on purpose.
"""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta
from decimal import ROUND_HALF_UP, Decimal
from pathlib import Path

import xlsxwriter

GUIDES = Path(__file__).parent.parent / "fixtures" / "guides"
Row = Sequence[object]
INVOICE = ["Billing Month", "Charge", "Net Amount"]
ADJUSTMENTS = ["Billing Month", "Adjusts", "Charge", "Net Amount"]
NUMBER_FORMATS = {
    "Billing Month": "mmm yyyy",
    "Adjusts": "mmm yyyy",
    "Net Amount": "$#,##0.00;($#,##0.00)",
    "Bonus Rate": "$#,##0.00",
    "Balancing Ratio": "0%",
    "EFORd": "0%",
    "PLC (kW)": "#,##0",
    "Interval Ending (EPT)": "m/d/yyyy hh:mm",
    **dict.fromkeys(["Date", "From", "To", "Start", "End"], "m/d/yyyy"),
}


def save(name: str, sheets: dict[str, list[Row]]) -> None:
    """Each sheet's first row is its header."""
    with xlsxwriter.Workbook(GUIDES / name) as book:
        book.set_properties({"created": datetime.combine(date(2026, 1, 1), time())})
        bold = book.add_format({"bold": True})
        for title, (header, *rows) in sheets.items():
            sheet = book.add_worksheet(title)
            sheet.set_column(0, len(header) - 1, 22)
            sheet.write(0, 0, "Synthetic data", bold)
            sheet.write_row(2, 0, header, bold)
            for column, label in enumerate(header):
                style = book.add_format({"num_format": NUMBER_FORMATS.get(str(label), "General")})
                sheet.write_column(3, column, [row[column] for row in rows], style)


def cents(amount: Decimal) -> Decimal:
    return amount.quantize(Decimal("0.01"), ROUND_HALF_UP)


def invoice(month: date, amounts: dict[str, Decimal]) -> list[Row]:
    lines = [[month, charge, amount] for charge, amount in amounts.items()]
    return [INVOICE, *lines, ["Total", None, sum(amounts.values())]]


def harbor() -> None:
    """The invoice goes on billing an account that left on June 16."""
    june, july = date(2025, 6, 1), date(2025, 7, 1)
    factors = Decimal("1.0255421681992") * Decimal("0.9387")
    rates = {"Capacity": Decimal("-471.328782"), "Transfer rights": Decimal("164.223687816765")}
    accounts = [("Port terminal", 32_000, 30), ("Hospital", 14_000, 30), ("Cold store", 4_000, 15)]
    loads = [
        [june.replace(day=day), "BGE", account, kw]
        for day in range(1, 31)
        for account, kw, last_day in accounts
        if day <= last_day
    ]
    before = {charge: cents(50 * factors * rate) for charge, rate in rates.items()}
    after = {charge: cents(46 * factors * rate) for charge, rate in rates.items()}
    save(
        "load/harbor.xlsx",
        {
            "Obligation set": [["Date", "Utility", "Account", "PLC (kW)"], *loads],
            "Invoice received": invoice(june, {charge: 30 * before[charge] for charge in rates}),
        },
    )
    refunds = [[july, june, charge, 15 * (after[charge] - before[charge])] for charge in rates]
    save("load/july-adjustments.xlsx", {"Invoice received": [ADJUSTMENTS, *refunds]})
    days = [june, date(2025, 6, 30)]
    save(
        "load/final-figures.xlsx",
        {
            "Year opened": [["Delivery Year", "Scope", "FPR"], ["25/26", "participant", 0.9387]],
            "Zonal price posted": [
                ["Delivery Year", "Zone", "CTR Rate", "Scaling Factor"],
                ["25/26", "BGE", rates["Transfer rights"], Decimal("1.0255421681992")],
            ],
            "Rate posted": [["Item", "Start", "End", "Rate"], ["deficiency_credit", *days, 0]],
            "Daily scaling posted": [["Zone", "Start", "End", "Factor"], ["BGE", *days, 1]],
        },
    )


def interval_ends(first_hour: int, last_hour: int) -> Iterator[datetime]:
    midnight = datetime.combine(date(2025, 1, 22), time())
    for minutes in range(60 * first_hour + 5, 60 * last_hour + 1, 5):
        yield midnight + timedelta(minutes=minutes)


def ridge() -> None:
    """The invoice ignores CT-1's 40 excused MW."""
    year = [date(2024, 6, 1), date(2025, 5, 31)]
    emergency = list(interval_ends(7, 9))
    save(
        "generator/ridge.xlsx",
        {
            "Resource registered": [
                ["Unit", "Technology", "LDA"],
                ["CT-1", "Combustion turbine", "MAAC"],
                ["CC-2", "Combined cycle", "MAAC"],
            ],
            "Capacity rated": [
                ["Unit", "From", "To", "Rating MW", "EFORd"],
                ["CT-1", *year, 200, 0.05],
                ["CC-2", *year, 400, 0.04],
            ],
            "Auction cleared": [
                ["Unit", "Delivery Year", "Cleared UCAP"],
                ["CT-1", "24/25", 190],
                ["CC-2", "24/25", 380],
                ["Total", None, 570],
            ],
            "PAI recorded": [
                ["Interval Ending (EPT)", "Balancing Ratio", "Bonus Rate"],
                *([end, 0.8, 210] for end in emergency),
            ],
        },
    )
    readings: list[Row] = [["Interval Ending (EPT)", "Unit", "Metered MW", "Excused MW"]]
    for end in interval_ends(0, 24):
        readings.append([end, "CT-1", 100, 40] if end in emergency else [end, "CT-1", 0, None])
        readings.append([end, "CC-2", 350, None])
    save("generator/meters.xlsx", {"PAI recorded": readings})

    charge = cents((152 - 100) * Decimal("279.3") * 365 / 30 / 12)
    amounts = {
        "Auction credit": 30 * 570 * Decimal("49.49"),
        "Non-performance": -24 * charge / 2,
        "Bonus performance": Decimal(24 * (350 - 304) * 210) / 2,
    }
    save("generator/april-invoice.xlsx", {"Invoice received": invoice(date(2025, 4, 1), amounts)})


def summit() -> None:
    """The invoices are right, but the company's own sheet has a blank for PPL in November."""
    header = ["From", "To", "PECO", "PPL"]
    firsts = [date(2023 + month // 12, month % 12 + 1, 1) for month in range(5, 18)]
    loads: list[Row] = []
    lines: list[Row] = []
    for index, first in enumerate(firsts[:12]):
        last = firsts[index + 1] - timedelta(days=1)
        peco, ppl = 120 + index, 80
        daily = cents(peco * Decimal("51.110953")) + cents(ppl * Decimal("49.582878"))
        loads.append([first, last, peco, None if first.month == 11 else ppl])
        lines.append([first, "Capacity", -last.day * daily])
    save("audit/obligations.xlsx", {"Obligation set": [header, *loads]})
    save("audit/invoices.xlsx", {"Invoice received": [INVOICE, *lines]})
    november = [date(2023, 11, 1), date(2023, 11, 30), "PPL", 80]
    late = [date(2024, 4, 21), date(2024, 4, 30), "PECO", 125]
    for name, row in {"november": november, "april-correction": late}.items():
        save(f"audit/{name}.xlsx", {"Obligation set": [["From", "To", "Zone", "UCAP MW"], row]})


if __name__ == "__main__":
    harbor()
    ridge()
    summit()
