"""Where reports take their rows from: a settlement, or the results database that `refresh` keeps.

docs/reference/results.md describes the file.
"""
