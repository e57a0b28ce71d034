"""The files of `workbooks/`. `python -m xlrel.analyses.shipped workbooks` builds them again."""

from __future__ import annotations

import sys
from pathlib import Path

from xlrel.analyses import example_board, templates
from xlrel.analyses.templates import Order
from xlrel.language import LANGUAGES


def workbooks() -> dict[str, bytes]:
    files = {
        "example-board.xlsx": example_board.build("en"),
        "exemple-carte.xlsx": example_board.build("fr"),
    }
    for language in LANGUAGES:
        for name in templates.TEMPLATES:
            files[f"{name}-{language}.xlsx"] = templates.build(name, Order(language))
            files[f"{name}-{language}-blank.xlsx"] = templates.build(
                name, Order(language, blank=True)
            )
        files[f"audit-2009-{language}-blank.xlsx"] = templates.build(
            "audit", Order(language, True, "2009")
        )
    return files


if __name__ == "__main__":
    for file_name, content in workbooks().items():
        (Path(sys.argv[1]) / file_name).write_bytes(content)
