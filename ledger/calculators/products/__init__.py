"""What qualifies as each capacity product, and how much of it a resource provides."""
