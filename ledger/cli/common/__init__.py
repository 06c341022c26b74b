"""What the commands have in common, apart from the options in `ledger.cli.options`."""
