from tests.projections.market import market

__all__ = ["market"]
