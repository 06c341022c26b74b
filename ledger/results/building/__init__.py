"""What `refresh` does."""
