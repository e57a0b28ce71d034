"""Sheets that are a few labelled settings and one table: tests, life data and system models."""
