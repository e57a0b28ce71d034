"""The built files, read back by oletools, linted, and run in pyOpenVBA's interpreter."""

import re
import sys

import pytest
from lxml import etree
from oletools.olevba import VBA_Parser
from pyopenvba.apps.excel import ExcelApplication
from pyvbaanalysis.conditional import ConditionalCompilationEnvironment
from pyvbaanalysis.reader.workbook import analyze_workbook

from tests.support.books import Computed, parts
from tests.support.structure import check_structure
from tests.test_cli import run
from xlrel.functions import FUNCTIONS
from xlrel.hosts.excel import addin, xlwings_module

TEMPLATES = ("study", "profile", "audit", "fmeca")
SYSTEMS = {
    "windows 64": {"Mac": False, "Win64": True, "VBA7": True},
    "windows 32": {"Mac": False, "Win64": False, "VBA7": True},
    "mac": {"Mac": True, "Win64": False, "VBA7": True},
}
XLPY = """
Public Reply As Variant, Sent As Variant, Starts As Long, Failures As Long
Function XLPy()
    Starts = Starts + 1
    Set XLPy = New Server
End Function
"""
SERVER = """
Public Function CallUDF(moduleName, functionName, values)
    If Failures > 0 Then
        Failures = Failures - 1
        Err.Raise 462
    End If
    Sent = Array(moduleName, functionName, values)
    CallUDF = Reply
End Function
"""


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("built")
    assert run("install", "--output", folder / "xlrel.xlam").exit_code == 0
    for name in TEMPLATES:
        assert run("new", name, folder / f"{name}.xlsm", "--lang", "fr").exit_code == 0
    return folder


def read_back(path):
    parser = VBA_Parser(str(path))
    modules = {
        name.rpartition(".")[0]: code.replace("\r\n", "\n")
        for *_, name, code in parser.extract_macros()
    }
    parser.close()
    return modules


def public(code, kind):
    return set(
        re.findall(rf"^(?:Public )?(?:Declare (?:PtrSafe )?)?{kind} (\w+)", code, re.MULTILINE)
    )


def test_olevba_reads_every_module_back_within_vbas_limits(built):
    found = read_back(built / "xlrel.xlam")
    for name, code in addin.modules(sys.executable).items():
        assert code.strip() in found[name]
        assert len(name) <= 31
        assert max(map(len, code.splitlines())) <= 1023
        assert code.isascii()
    assert public(found["XlrelFunctions"], "Function") == set(FUNCTIONS)
    assert not any(
        re.fullmatch(r"[A-Z]{1,3}\d+|R\d*C\d*", name) or len(name) > 255 for name in FUNCTIONS
    )
    assert max(len(function.parameters) for function in FUNCTIONS.values()) <= 60


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("name", ["xlrel.xlam", "study.xlsm"])
def test_the_linter_is_clean(built, name, system):
    environment = ConditionalCompilationEnvironment(SYSTEMS[system])
    found = analyze_workbook(built / name, conditional_compilation=environment)
    # xlwings' own module has unused variables, and no Option Explicit.
    faults = [
        (module, d.message)
        for module, each in found.items()
        for d in each
        if module != "xlwings" or d.severity.value == "error"
    ]
    assert faults == []


def test_each_ribbon_callback_exists_and_has_its_labels(built):
    contents, modules = parts(built / "xlrel.xlam"), read_back(built / "xlrel.xlam")
    assert b"customUI/customUI14.xml" in contents["_rels/.rels"]
    controls = list(
        etree.fromstring(contents["customUI/customUI14.xml"]).iter("{*}button", "{*}menu")
    )
    callbacks = {
        c.get(key) for c in controls for key in ("onAction", "getLabel", "getSupertip")
    } - {None}
    assert callbacks == public(modules["XlrelRibbon"], "Sub")
    assert all(f'Case "{control.get("id")}"' in modules["XlrelRibbon"] for control in controls)
    assert len(callbacks) == 8


@pytest.mark.parametrize("name", TEMPLATES)
def test_each_button_names_a_macro_that_names_one_of_the_addin(built, name):
    path = built / f"{name}.xlsm"
    check_structure(path.read_bytes())
    drawings = b"".join(content for part, content in parts(path).items() if part.endswith(".vml"))
    code = read_back(path)["XlrelTemplate"]
    assert (
        set(re.findall(r"<x:FmlaMacro>\[0\]!(\w+)", drawings.decode()))
        == public(code, "Sub")
        != set()
    )
    assert set(re.findall(r'Press "(\w+)"', code)) <= public(
        read_back(built / "xlrel.xlam")["XlrelButtons"], "Sub"
    )
    assert parts(Computed(path).path)["xl/vbaProject.bin"] == parts(path)["xl/vbaProject.bin"]


def test_no_workbook_can_choose_what_is_run():
    code = xlwings_module.source("C:\\Users\\Zoé\\python.exe")
    assert '"C:\\Users\\Zo" & ChrW(233) & "\\python.exe"' in code
    assert not re.search(r"ActiveWorkbook|\.conf\b|ExecuteWindows\(Is", code)
    assert public(re.sub(r"(?m)^ +", "", code), "Function") == {"XLPy", "RunPython"}
    assert f'If PythonCommand <> "{xlwings_module.MAC_COMMAND}" Then Exit Function' in code
    assert f'RunPython "{xlwings_module.MAC_COMMAND}"' in addin.modules("")["XlrelPython"]


def test_without_the_addin_a_button_says_how_to_install_it(built):
    excel = ExcelApplication()
    excel.add_workbook()
    code = read_back(built / "audit.xlsm")["XlrelTemplate"]
    excel.add_module(code, name="XlrelTemplate")
    # VBA makes an empty variable of an undeclared name; this interpreter does not.
    excel.add_module("Public ThisComponent", name="Undeclared")
    excel.run("ComputeButton")
    assert "xlrel install" in " ".join(map(str, excel.dialogs[0]))


@pytest.fixture
def excel(built):
    """Return a function that runs statements beside the add-in's code, then gives a value."""
    application, modules = ExcelApplication(), read_back(built / "xlrel.xlam")
    application.add_workbook()
    for name in ("XlrelCalls", "XlrelPython", "XlrelFunctions"):
        application.add_module(modules[name], name=name)
    application.add_module(XLPY, name="StandIn")
    application.add_module(SERVER, name="Server", kind="class")

    def evaluate(expression, *statements):
        name = f"Probe{len(names := vars(evaluate).setdefault('names', []))}"
        names.append(name)
        lines = [
            f"Function {name}()",
            "Dim result",
            *statements,
            f"{name} = {expression}",
            "End Function",
        ]
        application.add_module("\n".join(lines), name=f"In{name}")
        return application.run(name)

    return evaluate


def test_each_wrapper_passes_its_arguments_on_in_order(excel):
    for name, function in FUNCTIONS.items():
        arguments = ", ".join(str(n) for n in range(len(function.parameters)))
        assert excel(f"{name}({arguments})", "Reply = 42.5") == 42.5, name
        sent = excel('Sent(0) & " " & Sent(1) & " " & Join(Sent(2), ", ")')
        assert sent == f"xlrel.hosts.excel.udfs {name} {arguments}"


@pytest.mark.parametrize(
    ("code", "number"), [("#VALUE!", 2015), ("#NUM!", 2036), ("#N/A", 2042), ("#DIV/0!", 2007)]
)
def test_errors_are_real_error_values(excel, code, number):
    assert excel("CStr(FMEA_RPN(1, 2))", f'Reply = "{code}"') == f"Error {number}"
    table = ("Dim cells(1, 1)", f'cells(1, 0) = "{code}"', 'cells(0, 1) = "Open"', "Reply = cells")
    assert (
        excel("CStr(result(1, 0)) & result(0, 1)", *table, 'result = FMECA_MODES("LED")')
        == f"Error {number}Open"
    )
    assert (
        excel("CStr(result(1))", f'Reply = Array(1, "{code}")', "result = FMEA_RPN(1, 2)")
        == f"Error {number}"
    )


def test_ranges_go_as_values_with_the_formats_that_matter(excel):
    from xlrel.hosts.excel.udfs import _decoded
    from xlrel.workbook.values import Duration, Percentage

    cells = [
        'Range("A1:B2").Value = 0.25',
        'Range("A2").NumberFormat = "0%"',
        'Range("B1:B2").NumberFormat = "h:mm"',
    ]
    excel("0", *cells, 'result = FIDES_ACCELERATION(Range("A1:B2"), , Range("Z9"), Range("A2"))')
    sent = [
        _decoded(excel(f"Sent(2){where}"))
        for where in ("(0)(1, 1)", "(0)(2, 1)", "(0)(1, 2)", "(3)")
    ]
    assert [(type(value), value) for value in sent] == [
        (kind, 0.25) for kind in (float, Percentage, Duration, Percentage)
    ]
    assert (
        excel("Sent(2)(1) = -2147352572 And IsEmpty(Sent(2)(2)) And Sent(2)(4) = Sent(2)(1)")
        is True
    )


def test_the_server_is_kept_and_restarted_and_its_absence_is_an_error_value(excel):
    assert excel("FMEA_RPN(1, 2) + FMEA_RPN(1, 2) & Starts", "Reply = 2") == "41"
    assert excel("FMEA_RPN(1, 2) & Starts", "Failures = 1") == "22"
    assert excel("CStr(FMEA_RPN(1, 2))", "Failures = 2") == "Error 2042"
