"""Capacity transfer rights: who holds them, and what they earn (M18 6, 9.3.4)."""
