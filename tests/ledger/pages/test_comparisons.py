from datetime import UTC, datetime, timedelta
from decimal import Decimal

from ledger.pages.comparisons import Reading, emergency_chart, invoice_chart

NOON = datetime(2030, 1, 17, 17, tzinfo=UTC)


def reading(start, minutes, expected, actual):
    mws = (None if mw is None else Decimal(mw) for mw in (expected, actual))
    return Reading(NOON + timedelta(minutes=start), timedelta(minutes=minutes), *mws)


def spans(chart):
    return [(left, width, name, *span[2:]) for left, width, name, span in chart["spans"]]


def test_overlapping_intervals_add_up_and_idle_hours_take_no_room():
    chart = emergency_chart([reading(0, 60, 10, 4), reading(30, 30, 5, 1), reading(600, 60, 7, 7)])
    assert spans(chart) == [
        (0, 25, "Jan 17 12:00", 10, 4),
        (25, 25, "Jan 17 12:30", 15, 5),
        (50, 50, "Jan 17 22:00", 7, 7),
    ]
    assert chart["breaks"] == [50]


def test_an_unknown_figure_breaks_the_line_and_is_not_zero():
    readings = [reading(start, 5, 10, 4) for start in (0, 5, 10)]
    chart = emergency_chart([*readings, reading(5, 5, None, 1)])
    assert [span[3:] for span in spans(chart)] == [(10, 4), (None, 5), (10, 4)]
    assert [len(lines) for lines in chart["lines"].values()] == [2, 1]


def test_the_largest_difference_comes_first_and_bars_share_a_scale():
    agreed = {"computed": Decimal(200), "invoiced": Decimal(200), "difference": Decimal(0)}
    unbilled = {"computed": Decimal(-50), "invoiced": None, "difference": Decimal(50)}
    assert invoice_chart([agreed, unbilled])["rows"] == [
        (unbilled, {"computed": 25, "invoiced": 0}),
        (agreed, {"computed": 100, "invoiced": 100}),
    ]
