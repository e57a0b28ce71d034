"""The files of `workbooks/`. `python -m xlrel.analyses.shipped workbooks` builds them again."""

from __future__ import annotations

import sys
from pathlib import Path

from xlrel.analyses import example_board


def workbooks() -> dict[str, bytes]:
    return {
        "example-board.xlsx": example_board.build("en"),
        "exemple-carte.xlsx": example_board.build("fr"),
    }


if __name__ == "__main__":
    for name, content in workbooks().items():
        (Path(sys.argv[1]) / name).write_bytes(content)
