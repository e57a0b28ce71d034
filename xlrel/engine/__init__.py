"""The mathematics. It knows nothing of workbooks, and is the documented Python API."""
