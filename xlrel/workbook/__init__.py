"""The workbook file: its package, cells, formulas and tables. It knows nothing of the engine."""
