"""Puts the add-in in the user's own start-up folder, which Excel loads and trusts."""

from __future__ import annotations

import os
import sys
from importlib.metadata import version
from pathlib import Path

from xlrel.findings import Refusal
from xlrel.hosts import installation
from xlrel.hosts.excel import addin, xlwings_module
from xlrel.language import Text

_NO_EXCEL = Text(
    "Excel does not run on this system. Give --host libreoffice, or --output FILE to build the "
    "add-in alone.",
    "Excel ne tourne pas sur ce système. Donnez --host libreoffice, ou --output FICHIER pour "
    "construire le seul complément.",
)


def has_excel(system: str) -> bool:
    return system in ("win32", "darwin")


def _application_data(system: str) -> Path:
    if not has_excel(system):
        raise Refusal("unusable_host", _NO_EXCEL)
    if system == "darwin":
        return Path.home() / "Library/Application Support"
    return Path(os.environ.get("APPDATA") or Path.home() / "AppData/Roaming")


def record(system: str) -> Path:
    return _application_data(system) / "xlrel" / "excel.json"


def addin_path(system: str) -> Path:
    if system == "darwin":
        office = Path.home() / "Library/Group Containers/UBF8T346G9.Office"
        return office / "User Content.localized/Startup.localized/Excel" / addin.NAME
    return _application_data(system) / "Microsoft/Excel/XLSTART" / addin.NAME


def script_path() -> Path:
    """The AppleScript through which RunPython leaves Excel's sandbox."""
    name = f"xlwings-{version('xlwings')}.applescript"
    return Path.home() / "Library/Application Scripts/com.microsoft.Excel" / name


def fingerprint() -> str:
    return installation.fingerprint(version("xlwings"), *addin.modules("").values())


def install(system: str) -> list[Path]:
    folder = record(system).parent
    contents = {addin_path(system): addin.build(sys.executable)}
    contents |= {
        folder / f"{name}.bas": addin.exported(name, code)
        for name, code in addin.modules(sys.executable).items()
    }
    earlier = installation.Installation.read(record(system)) or installation.Installation()
    # A script that xlwings itself installed is not ours to remove.
    if system == "darwin" and (str(script_path()) in earlier.files or not script_path().exists()):
        contents[script_path()] = (
            xlwings_module.xlwings_folder() / script_path().name
        ).read_bytes()
    return installation.put(contents, record(system), fingerprint())


def uninstall(system: str) -> list[Path]:
    return installation.remove(record(system))
