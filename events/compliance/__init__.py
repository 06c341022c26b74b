"""Commitments that PJM checks outside its auctions: tests, FRR plans and PRD."""
