"""Doubtful input that shows only by setting some days of a question against its others."""
