"""The LibreOffice Calc host: Basic wrappers, a bridge in its own Python, and our worker."""
