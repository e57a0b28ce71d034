"""The spreadsheets in which the functions are live and the buttons work."""
