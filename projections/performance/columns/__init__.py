"""The machinery that applies the performance rules to every resource at once."""
