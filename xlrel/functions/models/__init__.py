"""The tables that describe system models, read for a sheet and for a function alike."""
