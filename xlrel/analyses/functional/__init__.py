"""The functional analysis, and the FMEA that follows from it."""
