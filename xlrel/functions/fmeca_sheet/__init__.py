"""Reads an engineer's own FMEA or FMECA sheet: its headings, its columns, and its rows."""
