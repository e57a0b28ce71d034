"""The files of `workbooks/`. `python -m xlrel.shipped workbooks` builds them again."""

from __future__ import annotations

import sys
from pathlib import Path

from xlrel.analyses import example_board, templates
from xlrel.analyses.templates import Order
from xlrel.creating import build
from xlrel.hosts.excel.addin import template_macros
from xlrel.language import LANGUAGES
from xlrel.pipeline import with_values


def workbooks() -> dict[str, bytes]:
    files = {
        "example-board.xlsx": example_board.build("en"),
        "exemple-carte.xlsx": example_board.build("fr"),
        "example-two-channels.xlsx": with_values(templates.two_channels("en")),
        "exemple-deux-canaux.xlsx": with_values(templates.two_channels("fr")),
    }
    for language in LANGUAGES:
        orders = {f"audit-2009-{language}-blank": ("audit", Order(language, True, "2009"))}
        for name in templates.TEMPLATES:
            if name == "selftest":
                continue
            if name != "mapping":
                orders[f"{name}-{language}"] = name, Order(language)
            orders[f"{name}-{language}-blank"] = name, Order(language, blank=True)
        for stem, (name, order) in orders.items():
            files[f"{stem}.xlsx"] = build(name, order)
        for name in ("study", "profile", "audit", "fmeca"):
            files[f"{name}-{language}.xlsm"] = build(
                name, Order(language, macros=template_macros())
            )
    files["self-test.xlsx"] = build("selftest", Order("en"))
    return files


if __name__ == "__main__":
    for file_name, content in workbooks().items():
        (Path(sys.argv[1]) / file_name).write_bytes(content)
