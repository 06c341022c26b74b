"""What sellers own, owe and are paid (M18 4, 8.2, 8.8, 9.1.3, 9.3)."""
