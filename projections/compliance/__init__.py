"""The charges for failed tests (M18 8.3, 8.5, 8.7, 9.1)."""
