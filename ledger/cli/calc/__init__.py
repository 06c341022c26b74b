"""`capledger calc`: the calculators."""

import click

from ledger.cli.calc import credit, load, offers, products

_COMMANDS = (
    offers.available_icap,
    offers.offer_eford,
    offers.must_offer,
    offers.balancing_ratio,
    offers.offer_cap,
    offers.competitive_offer,
    offers.transition,
    credit.credit_rate,
    credit.credit_requirement,
    load.base_obligation,
    load.final_obligation,
    load.load_obligation,
    load.ctr,
    load.ilr_price,
    products.cp_eligible,
    products.windows,
    products.ee_value,
    products.ucap_value,
    products.load_reduction,
    products.pre_registration,
)


@click.group(commands=_COMMANDS)
def calc() -> None:
    """Work out an auction's figures, with the working shown. Needs no ledger."""
