"""An auction's offers, bids and areas, read and checked."""
