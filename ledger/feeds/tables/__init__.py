"""From labelled cells to records."""
