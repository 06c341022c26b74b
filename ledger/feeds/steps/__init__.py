"""The steps that turn a table as it was sent into one with a row for each record.

Before rows are read: choosing, then hours and wide. After: summaries, sums and spacing.
"""
