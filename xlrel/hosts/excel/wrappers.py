"""The VBA that follows from the registry: a wrapper for each function, and the wizard's help."""

from __future__ import annotations

from dataclasses import replace

from xlrel.functions import FUNCTIONS, WorksheetFunction
from xlrel.hosts.basic import identifier, literal


def functions_module() -> str:
    return "\n".join(["Option Explicit\n", *map(_wrapper, FUNCTIONS.values())])


def _wrapper(function: WorksheetFunction) -> str:
    parameters = [replace(p, name=identifier(p.name)) for p in function.parameters]
    declared = [
        f"ParamArray {p.name}() As Variant"
        if p.variadic
        else f"{'' if p.required else 'Optional '}{p.name} As Variant"
        for p in parameters
    ]
    values = ", ".join(f"XlrelCells({p.name})" for p in parameters if not p.variadic)
    lines = [
        f"Public Function {function.name}({', '.join(declared)}) As Variant",
        "    Dim xlrelValues As Variant",
        f"    xlrelValues = Array({values})",
    ]
    for name in (p.name for p in parameters if p.variadic):
        lines += [
            "    Dim xlrelIndex As Long",
            f"    For xlrelIndex = LBound({name}) To UBound({name})",
            "        ReDim Preserve xlrelValues(0 To UBound(xlrelValues) + 1)",
            f"        xlrelValues(UBound(xlrelValues)) = XlrelCells({name}(xlrelIndex))",
            "    Next xlrelIndex",
        ]
    return "\n".join(
        [
            *lines,
            f'    {function.name} = XlrelCall("{function.name}", xlrelValues)',
            "End Function\n",
        ]
    )


def wizard_module() -> str:
    """One procedure for each function keeps them all under VBA's limit on size."""
    lines = ["Option Explicit", "Option Private Module", ""]
    for number, function in enumerate(FUNCTIONS.values()):
        lines += [f"Private Sub DescribeFunction{number}()"]
        options = [
            f'Macro:="\'" & ThisWorkbook.Name & "\'!{function.name}"',
            f"Description:={literal(function.summary)}",
            f"Category:={literal(function.wizard_category)}",
        ]
        if function.parameters:
            lines += [f"    Dim helps(1 To {len(function.parameters)}) As String"]
            lines += [
                f"    helps({n}) = {literal(p.help)}" for n, p in enumerate(function.parameters, 1)
            ]
            options.append("ArgumentDescriptions:=helps")
        lines += ["    Application.MacroOptions " + ", _\n        ".join(options), "End Sub", ""]
    lines += [
        "Public Sub XlrelDescribe()",
        *(f"    DescribeFunction{n}" for n in range(len(FUNCTIONS))),
        "End Sub",
        "",
    ]
    lines += ["Public Function XlrelNames() As Variant", "    Dim joined As String"]
    lines += [f'    joined = joined & " {name}("' for name in FUNCTIONS]
    return "\n".join([*lines, "    XlrelNames = Split(Trim$(joined))", "End Function", ""])
