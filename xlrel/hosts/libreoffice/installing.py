"""Installs into a LibreOffice profile, beside the user's own macros."""

from __future__ import annotations

import contextlib
import os
import shutil
import subprocess
import sys
from importlib.resources import files as resources
from pathlib import Path
from xml.sax.saxutils import escape

from lxml import etree

from xlrel.findings import Refusal
from xlrel.functions import FUNCTIONS, WorksheetFunction
from xlrel.hosts import basic, installation
from xlrel.hosts.help_pages import BUTTONS
from xlrel.language import Text
from xlrel.workbook import files
from xlrel.workbook.package import Element

MODULE = "xlrel"

_LIBRARY = "http://openoffice.org/2000/library"
_REGISTRY = "http://openoffice.org/2001/registry"
_MENUS = "/org.openoffice.Office.Addons/AddonUI/OfficeMenuBar"
_USUAL_PLACES = (
    r"C:\Program Files\LibreOffice\program\soffice.exe",
    "/Applications/LibreOffice.app/Contents/MacOS/soffice",
)
_RUNNING = Text(
    "LibreOffice is using {profile}, and would undo this on closing. Close it first; if it is "
    "closed, delete {lock}.",
    "LibreOffice utilise {profile}, et déferait ceci en se fermant. Fermez-le ; s'il est fermé, "
    "supprimez {lock}.",
)
_NO_PROFILE = Text(
    "{profile} is not a LibreOffice profile, and none could be made there. Install LibreOffice "
    "Calc, and start it once.",
    "{profile} n'est pas un profil LibreOffice, et il n'a pas pu être créé. Installez LibreOffice "
    "Calc, et lancez-le une fois.",
)


def office_program() -> str | None:
    return shutil.which("soffice") or next((p for p in _USUAL_PLACES if Path(p).is_file()), None)


def default_profile(system: str) -> Path:
    if system == "win32":
        return Path(os.environ.get("APPDATA") or Path.home() / "AppData/Roaming") / "LibreOffice/4"
    if system == "darwin":
        return Path.home() / "Library/Application Support/LibreOffice/4"
    return Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config") / "libreoffice/4"


def record(profile: Path) -> Path:
    return profile / "user" / "xlrel.json"


def library_index(profile: Path) -> Path:
    return profile / "user/basic/Standard/script.xlb"


def settings(profile: Path) -> Path:
    return profile / "user/registrymodifications.xcu"


def module() -> str:
    return "\n".join([basic.source(__package__, "xlrel.bas"), *map(_wrapper, FUNCTIONS.values())])


def _wrapper(function: WorksheetFunction) -> str:
    """Calc gives a macro no list of arguments, so one of any length gets as many as could be."""
    longest = max(len(other.parameters) for other in FUNCTIONS.values())
    count = len(function.parameters) + longest * any(p.variadic for p in function.parameters)
    # One more than it takes, so that too many give an error and not a number.
    names = [f"a{number}" for number in range(count + 1)]
    return "\n".join(
        [
            f"Function {function.name}({', '.join(f'Optional {name}' for name in names)})",
            "    Dim values",
            "    values = Array()",
            *(f"    If Not IsMissing({name}) Then XlrelAdd values, {name}" for name in names),
            f'    {function.name} = XlrelCall("{function.name}", values)',
            "End Function\n",
        ]
    )


def _bridge() -> str:
    return resources(__package__).joinpath("bridge.py").read_text(encoding="utf-8")


def fingerprint() -> str:
    return installation.fingerprint(module(), _bridge())


def install(profile: Path) -> list[Path]:
    profile = profile.resolve()
    _check_closed(profile)
    if not library_index(profile).is_file():
        _make_profile(profile)
    wrapped = (
        '<?xml version="1.0" encoding="UTF-8"?>\n<script:module '
        f'xmlns:script="http://openoffice.org/2000/script" script:name="{MODULE}" '
        f'script:language="StarBasic">{escape(module())}</script:module>\n'
    )
    bridge = _bridge().replace('INTERPRETER = ""', f"INTERPRETER = {sys.executable!a}")
    bridge = bridge.replace('NAMES = ""', f"NAMES = {'|'.join(FUNCTIONS)!r}")
    contents = {
        library_index(profile).with_name(f"{MODULE}.xba"): wrapped.encode(),
        profile / "user/Scripts/python/xlrel_bridge.py": bridge.encode(),
    }
    lists = _lists(profile, installed=True)
    written = installation.put(contents, record(profile), fingerprint())
    for path, content in lists.items():
        files.write_file(path, content)
    return written


def uninstall(profile: Path) -> list[Path]:
    if not record(profile).is_file():
        return []
    _check_closed(profile)
    for path, content in _lists(profile, installed=False).items():
        files.write_file(path, content)
    return installation.remove(record(profile))


def _check_closed(profile: Path) -> None:
    if (lock := profile / ".lock").exists():
        raise Refusal("unusable_host", _RUNNING.format(profile=profile, lock=lock))


def _make_profile(profile: Path) -> None:
    """LibreOffice makes it, since at its first start it overwrites what it finds."""
    files.make_folder(profile)
    if program := office_program():
        command = [
            program,
            f"-env:UserInstallation={profile.as_uri()}",
            "--headless",
            "--terminate_after_init",
        ]
        with contextlib.suppress(OSError, subprocess.TimeoutExpired):
            subprocess.run(command, capture_output=True, timeout=180, check=False)
    if not library_index(profile).is_file():
        raise Refusal("unusable_host", _NO_PROFILE.format(profile=profile))


def _parsed(path: Path, otherwise: str | None = None) -> Element:
    content = otherwise.encode() if otherwise and not path.exists() else files.read_file(path)
    try:
        return etree.fromstring(content, etree.XMLParser(resolve_entities=False))
    except etree.XMLSyntaxError:
        text = Text(
            "{path} is damaged. Start LibreOffice once, and try again.",
            "{path} est abîmé. Lancez LibreOffice une fois, puis recommencez.",
        )
        raise Refusal("unusable_host", text.format(path=path)) from None


def _lists(profile: Path, installed: bool) -> dict[Path, bytes]:
    """Return the user's list of modules and settings, with our module and menu or without them."""
    index = _parsed(library_index(profile))
    items = _parsed(settings(profile), f'<oor:items xmlns:oor="{_REGISTRY}"/>')
    for entry in [e for e in index if e.get(f"{{{_LIBRARY}}}name") == MODULE]:
        index.remove(entry)
    for item in [i for i in items if i.get(f"{{{_REGISTRY}}}path") == _MENUS]:
        if any(node.get(f"{{{_REGISTRY}}}name") == MODULE for node in item):
            items.remove(item)
    if installed:
        etree.SubElement(index, f"{{{_LIBRARY}}}element", {f"{{{_LIBRARY}}}name": MODULE})
        items.append(etree.fromstring(_menu()))
    return {
        path: etree.tostring(root.getroottree(), xml_declaration=True, encoding="UTF-8")
        for path, root in ((library_index(profile), index), (settings(profile), items))
    }


def _menu() -> str:
    def entry(name: str, title: Text, inside: str) -> str:
        return (
            f'<node oor:name="{name}" oor:op="replace"><prop oor:name="Context">'
            '<value>com.sun.star.sheet.SpreadsheetDocument</value></prop><prop oor:name="Title">'
            f'<value xml:lang="en-US">{title.en}</value><value xml:lang="fr">{title.fr}</value>'
            f"</prop>{inside}</node>"
        )

    script = "vnd.sun.star.script:Standard.xlrel.Xlrel{}?language=Basic&amp;location=application"
    commands = "".join(
        entry(
            f"m{n}",
            BUTTONS[key][0],
            f'<prop oor:name="URL"><value>{script.format(key)}</value></prop>',
        )
        for n, key in enumerate(("Compute", "Check"))
    )
    menu = entry(MODULE, Text(MODULE, MODULE), f'<node oor:name="Submenu">{commands}</node>')
    return f'<item xmlns:oor="{_REGISTRY}" oor:path="{_MENUS}">{menu}</item>'
