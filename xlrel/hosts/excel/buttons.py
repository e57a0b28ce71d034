"""Where the add-in's buttons enter Python: through COM on Windows, and RunPython on macOS."""

from __future__ import annotations

from pathlib import Path

import xlwings as xw

from xlrel.hosts import actions

MAC_FOLDER = "Library/Containers/com.microsoft.Excel/Data"


@xw.func
def act(action, language, folder, argument):  # type: ignore[no-untyped-def]
    """Run one of xlrel's actions. Each line of the reply is a row."""
    reply = actions.run(action, language, folder or "", argument or "")
    return [[line] for line in reply.split("\n")]


def act_on_mac() -> None:
    """RunPython takes no argument and returns at once, so both sides go through files.

    VBA writes them in a legacy code page: they hold UTF-16 as hexadecimal digits.
    """
    folder = Path.home() / MAC_FOLDER
    request = bytes.fromhex((folder / "xlrel-request.txt").read_text()).decode("utf-16-be")
    reply = actions.run(*request.split("\n"))
    (folder / "xlrel-reply.part").write_text(reply.encode("utf-16-be").hex())
    (folder / "xlrel-reply.part").replace(folder / "xlrel-reply.txt")
