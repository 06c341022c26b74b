"""The Fixed Resource Requirement: load that supplies its own capacity (M18 11)."""
