"""The release. A test holds it equal to pyproject.toml's, as importlib.metadata is slow to ask."""

VERSION = "1.1.0"
