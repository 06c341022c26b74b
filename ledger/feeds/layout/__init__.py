"""Tells a table's data from its titles, header, units, totals and footers."""
