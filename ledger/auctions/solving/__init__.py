"""The optimisation that every auction shares: what clears, and at what price."""
