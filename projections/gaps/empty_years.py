"""Doubtful input that shows only when a period spans delivery years."""

from collections.abc import Sequence

from projections import doubts
from projections.core.timeline import without
from projections.gaps.unrated import unrated_text
from projections.load.accounts import gap_text
from projections.settlement import Settlement


def find_empty_years(years: Sequence[Settlement]) -> None:
    """The years in which a party has no load or no rating."""
    accounts = {account for year in years for account in year.served or ()}
    rated = {party for year in years for party in year.rated or ()}
    for year in years:
        if year.served is not None:
            served = {party for party, _ in year.served}
            for party, zone in accounts:
                if party not in served:
                    year.book.doubt(gap_text(party, zone), year.window, [party])
        for party in () if year.rated is None else rated - year.rated:
            for days in without(
                year.window, doubts.rating_gaps(year.positions, party, year.window)
            ):
                year.book.doubt(unrated_text(party), days, [party])
