"""Reads events and tables from files as people save them.

file -> formats/ -> rows of cells -> layout/, which finds the data among them
     -> steps/, which choose and reshape it
     -> tables/, which reads each cell through values/ -> records
"""

from ledger.feeds.options import FeedOptions
from ledger.feeds.reader import Feed, Table, read_events, read_rows, read_table

__all__ = ["Feed", "FeedOptions", "Table", "read_events", "read_rows", "read_table"]
