"""Invoice lines beside what the ledger bills, and hints at why they differ."""
