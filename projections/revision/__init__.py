"""Settling the same days again after a few events, keeping all that they cannot touch."""
