"""What is charged for capacity that is exported through a dearer zone."""
