"""Load's obligations and transfer rights."""
