"""Which events moved an amount, and what each of them changed."""
