"""The Excel add-in, through xlwings."""
