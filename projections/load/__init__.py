"""What load owes and is credited (M18 5.9, 6, 7, 9.2)."""
