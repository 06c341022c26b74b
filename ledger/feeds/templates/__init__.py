"""Blank tables and schemas, for those who write feeds."""
