"""The seeds that the properties run on. CAPLEDGER_SEEDS=100-400 tries that range instead."""

import os

import pytest

# Between them, these markets use every rule.
USUAL = (0, 2, 4, 5, 6, 7, 8, 10, 19, 20, 26, 41)


def on_seeds(*usual):
    if chosen := os.environ.get("CAPLEDGER_SEEDS"):
        usual = range(*map(int, chosen.split("-")))
    return pytest.mark.parametrize("seed", usual)
