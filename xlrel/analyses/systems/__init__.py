"""The sheets of system models."""
