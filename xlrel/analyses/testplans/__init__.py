"""The sheets that plan a test, and that turn its results into a rate."""
