"""Lets `python -m xlrel` stand for `xlrel`, where Python's scripts are not on the path."""

from xlrel.cli import main

if __name__ == "__main__":
    main()
