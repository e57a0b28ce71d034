"""The qualitative analysis of failure modes: ratings, priorities and critical items."""
