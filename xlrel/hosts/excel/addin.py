"""Builds `xlrel.xlam`, and the macros of a template with buttons."""

from __future__ import annotations

import tempfile
from collections.abc import Mapping
from pathlib import Path

from pyopenvba import ExcelFile

from xlrel.hosts import basic
from xlrel.hosts.excel import ribbon, wrappers, xlwings_module
from xlrel.hosts.help_pages import BUTTONS
from xlrel.workbook.package import Package
from xlrel.workbook.tables.template import Macros

NAME = "xlrel.xlam"

_RIBBON_LINK = "http://schemas.microsoft.com/office/2007/relationships/ui/extensibility"


def _own(name: str) -> str:
    return basic.source(__package__, f"vba/{name}.bas")


def modules(interpreter: str) -> dict[str, str]:
    """Return the source of each module of the add-in."""
    own = ("ThisWorkbook", "XlrelCalls", "XlrelPython", "XlrelButtons", "XlrelSheets", "XlrelLinks")
    return {name: _own(name) for name in own} | {
        "xlwings": xlwings_module.source(interpreter),
        "XlrelFunctions": wrappers.functions_module(),
        "XlrelWizard": wrappers.wizard_module(),
        "XlrelRibbon": ribbon.module(),
    }


def exported(name: str, code: str) -> bytes:
    """Return a module as a file that the VBA editor can import."""
    header = "" if code.startswith("Attribute VB_Name") else f'Attribute VB_Name = "{name}"\n'
    return (header + code).replace("\n", "\r\n").encode("cp1252")


def build(interpreter: str) -> bytes:
    package = _with_modules(NAME, modules(interpreter))
    part = package.add("customUI/customUI14.xml", ribbon.xml(), "application/xml")
    package.link("", _RIBBON_LINK, part)
    # The blank file that pyOpenVBA starts from names its own author.
    properties = package.xml("docProps/core.xml")
    for element in properties.iter("{*}creator", "{*}lastModifiedBy"):
        element.text = "xlrel"
    package.set_xml("docProps/core.xml", properties)
    return package.to_bytes()


def template_macros() -> Macros:
    package = _with_modules("template.xlsm", {"XlrelTemplate": _own("XlrelTemplate")})
    buttons = {f"{key}Button": BUTTONS[key][0] for key in ("Compute", "Check")}
    return Macros(package.parts["xl/vbaProject.bin"], buttons)


def _with_modules(name: str, sources: Mapping[str, str]) -> Package:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / name
        with ExcelFile.create_new(path) as workbook:
            project = workbook.vba_project()
            for module, code in sources.items():
                if module == "ThisWorkbook":
                    workbook.set_module(module, code.replace("\n", "\r\n"))
                else:
                    project.add_module(module, exported(module, code).decode("cp1252"))
            project.delete_module("Module1")
            workbook.save()
        return Package.open(path.read_bytes(), name)
