"""The sheets of life data, wear-out and degradation."""
