"""Files that are sent again: what they replace, what they restore and what they seem to restate."""
