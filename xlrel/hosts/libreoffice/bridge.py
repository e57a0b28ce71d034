"""Runs in LibreOffice's own Python, which cannot import xlrel: it talks to xlrel's worker.

`xlrel install` copies this file into the profile, with the interpreter and the names filled in.
"""

from __future__ import annotations

import contextlib
import json
import os
import struct
import subprocess
import sys
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import uno
from com.sun.star.beans import PropertyValue

INTERPRETER = ""
NAMES = ""

_ERROR_NUMBERS = {
    "#NUM!": 503,
    "#VALUE!": 519,
    "#NULL!": 521,
    "#REF!": 524,
    "#NAME?": 525,
    "#DIV/0!": 532,
}
_NOT_AVAILABLE = 32767
_QUIET_NAN = 0x7FF8 << 48
_OFFICE_VARIABLES = ("PYTHONPATH", "PYTHONHOME", "LD_LIBRARY_PATH")
_FORMULAS = 16
_EVERYTHING = 1023
_NO_WORKER = {
    "en": 'xlrel does not answer. Run "xlrel doctor --host libreoffice" in a terminal.',
    "fr": "xlrel ne répond pas. Lancez « xlrel doctor --host libreoffice » dans un terminal.",
}
_PROTECTED = {
    "en": "The workbook is read-only or protected, or an xlrel sheet is. Unprotect it.",
    "fr": "Le classeur est en lecture seule, ou lui ou une feuille xlrel est protégé. Libérez-le.",
}


class Failure(Exception):
    """A message for the user."""


def _started() -> Any:
    return subprocess.Popen(
        [INTERPRETER, "-P", "-m", "xlrel.hosts.libreoffice.worker"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={name: value for name, value in os.environ.items() if name not in _OFFICE_VARIABLES},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def _ask(request: dict[str, Any]) -> Any:
    """The worker is kept on `sys`, since LibreOffice may load this file several times."""
    for _ in range(2):
        worker = vars(sys).get("xlrel_worker")
        try:
            if worker is None or worker.poll() is not None:
                worker = vars(sys)["xlrel_worker"] = _started()
            worker.stdin.write(json.dumps(request).encode() + b"\n")
            worker.stdin.flush()
            return json.loads(worker.stdout.readline())
        except (OSError, ValueError):
            if worker is not None:
                worker.kill()
                worker.wait()
    return {"error": "#N/A"}


def _cell(value: Any) -> Any:
    """Calc reads an error's number from the payload of a NaN."""
    if isinstance(value, dict):
        number = _ERROR_NUMBERS.get(value["error"], _NOT_AVAILABLE)
        return struct.unpack("d", struct.pack("Q", _QUIET_NAN | number))[0]
    return "" if value is None else value


def call(name: str, arguments: Any) -> Any:
    reply = _ask({"call": name, "arguments": arguments})
    return (
        tuple(tuple(map(_cell, row)) for row in reply) if isinstance(reply, list) else _cell(reply)
    )


def _properties(**values: object) -> tuple[Any, ...]:
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


def _service(name: str) -> Any:
    context = uno.getComponentContext()
    return context.ServiceManager.createInstanceWithContext(name, context)


def _language() -> str:
    settings = _service(
        "com.sun.star.configuration.ConfigurationProvider"
    ).createInstanceWithArguments(
        "com.sun.star.configuration.ConfigurationAccess",
        _properties(nodepath="/org.openoffice.Setup/L10N"),
    )
    return "fr" if settings.getByName("ooLocale").startswith("fr") else "en"


def _act(action: str, folder: str = "") -> list[str]:
    reply = _ask({"action": [action, _language(), folder]})
    lines = reply.split("\n") if isinstance(reply, str) else ["failed", _NO_WORKER[_language()]]
    if lines[0] != "ok":
        raise Failure(lines[1])
    return lines


def perform(action: str, document: Any) -> str:
    """Compute or check an open workbook. Return what went wrong, or ""."""
    try:
        folder = _act("begin")[2]
        try:
            copy = uno.systemPathToFileUrl(str(Path(folder) / "copy-of-workbook.xlsx"))
            document.storeToURL(copy, _properties(FilterName="Calc MS Excel 2007 XML"))
            _, _, path, *lines = _act(action, folder)
            ways = {name: way for way, name in (line.split("\t") for line in lines)}
            with _outside_vba_mode(document):
                _bring(document, path, ways)
            _bind_calls(document)
        finally:
            _act("end", folder)
    except Exception as error:  # Basic would show a traceback
        return str(error) or repr(error)
    return ""


def _bind_calls(document: Any) -> None:
    """Excel stores a call to its add-in as `[1]!NAME(`, which LibreOffice never calculates."""
    for sheet in document.Sheets:
        search = sheet.createReplaceDescriptor()
        search.SearchRegularExpression = True
        search.SearchString = rf"(\[\d+\]!|'[^']*xlrel\.xlam'!|_xludf\.)(?=({NAMES})\()"
        search.ReplaceString = ""
        formulas = sheet.queryContentCells(_FORMULAS)
        if formulas.Count and not sheet.isProtected():
            formulas.replaceAll(search)


@contextlib.contextmanager
def _outside_vba_mode(document: Any) -> Iterator[None]:
    """In that mode, importing a sheet fails for want of a VBA module to go with it."""
    libraries = document.BasicLibraries
    was_on = libraries.VBACompatibilityMode
    if was_on:
        libraries.VBACompatibilityMode = False
    try:
        yield
    finally:
        if was_on:
            libraries.VBACompatibilityMode = True


def _bring(document: Any, path: str, ways: dict[str, str]) -> None:
    """Every sheet is copied in before any old one is removed."""
    sheets = document.Sheets
    refilled = [sheets.getByName(name) for name, way in ways.items() if way == "refill"]
    if document.isReadonly() or document.isProtected() or any(s.isProtected() for s in refilled):
        raise Failure(_PROTECTED[_language()])
    results = _service("com.sun.star.frame.Desktop").loadComponentFromURL(
        uno.systemPathToFileUrl(path), "_blank", 0, _properties(Hidden=True)
    )
    # A chart finds its data by the sheet's name, so the old sheet must give that name up first.
    aside, staged = {}, {}
    try:
        for name, way in ways.items():
            if way == "swap" and sheets.hasByName(name):
                aside[name] = sheets.getByName(name)
                aside[name].Name = f"{name} {uuid.uuid4().hex[:6]}"
        for name in results.Sheets.ElementNames:
            staged[name] = sheets.getByIndex(sheets.importSheet(results, name, sheets.Count)).Name
    except Exception:
        for fresh in staged.values():
            sheets.removeByName(fresh)
        for name, old in aside.items():
            old.Name = name
        raise
    finally:
        results.close(True)
    for name, way in ways.items():
        if way == "drop":
            sheets.removeByName(name)
        elif way == "refill":
            _refill(sheets.getByName(name), sheets.getByName(staged[name]))
            sheets.removeByName(staged[name])
        elif name in aside:
            sheets.moveByName(name, sheets.ElementNames.index(aside[name].Name))
            sheets.removeByName(aside[name].Name)
    if document.CurrentController:
        document.CurrentController.setActiveSheet(sheets.getByName(next(iter(ways))))


def _refill(old: Any, fresh: Any) -> None:
    old.clearContents(_EVERYTHING)
    old.copyRange(old.getCellByPosition(0, 0).CellAddress, fresh.RangeAddress)


g_exportedScripts = (call, perform)
