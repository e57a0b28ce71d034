"""The ribbon tab, and the callbacks that give its labels in Excel's language."""

from __future__ import annotations

from xlrel.analyses.forms.catalogue import FORM_TEMPLATES
from xlrel.hosts.basic import literal
from xlrel.hosts.help_pages import BUTTONS
from xlrel.language import Text

_ICONS = {
    "Compute": "CalculateNow",
    "Check": "ErrorChecking",
    "New": "FileNew",
    "Import": "ImportTextFile",
    "Explain": "FormulaEvaluate",
    "Help": "Help",
}
_TEMPLATES = {
    "study": Text("FIDES study", "Étude FIDES"),
    "timer": Text("Linked study: the timer board", "Étude liée : le temporisateur"),
    "profile": Text("Life profile", "Profil de vie"),
    "audit": Text("Process audit", "Audit du processus"),
    "functional": Text("Functional analysis", "Analyse fonctionnelle"),
    "fmea": Text("FMEA", "AMDE"),
    "fmeca": Text("FMECA", "AMDEC"),
    **{name: label for name, (_, label) in FORM_TEMPLATES.items()},
    "selftest": Text("Self-test", "Autotest"),
}


def xml() -> bytes:
    controls = []
    for key in BUTTONS:
        shared = f'id="xlrel{key}" size="large" imageMso="{_ICONS[key]}"'
        shared += ' getLabel="XlrelLabel" getSupertip="XlrelTip"'
        items = "".join(
            f'<button id="xlrel_{name}" tag="{name}" getLabel="XlrelLabel" onAction="XlrelOnNew"/>'
            for name in _TEMPLATES
        )
        controls.append(
            f"<menu {shared}>{items}</menu>"
            if key == "New"
            else f'<button {shared} onAction="XlrelOn{key}"/>'
        )
    return (
        '<customUI xmlns="http://schemas.microsoft.com/office/2009/07/customui"><ribbon><tabs>'
        f'<tab id="xlrelTab" label="xlrel"><group id="xlrelGroup" label="xlrel">{"".join(controls)}'
        "</group></tab></tabs></ribbon></customUI>"
    ).encode()


def module() -> str:
    labels = {f"xlrel{key}": label for key, (label, _) in BUTTONS.items()}
    labels |= {f"xlrel_{name}": label for name, label in _TEMPLATES.items()}
    tips = {f"xlrel{key}": tip for key, (_, tip) in BUTTONS.items()}
    lines = ["Option Explicit", ""]
    for name, texts in (("XlrelLabel", labels), ("XlrelTip", tips)):
        lines += [
            f"Public Sub {name}(control As IRibbonControl, ByRef shown As Variant)",
            "    Select Case control.ID",
        ]
        for key, text in texts.items():
            lines += [
                f'        Case "{key}"',
                f"            shown = XlrelText({literal(text.en)}, {literal(text.fr)})",
            ]
        lines += ["    End Select", "End Sub", ""]
    for key in BUTTONS:
        lines += [
            f"Public Sub XlrelOn{key}(control As IRibbonControl)",
            f"    Xlrel{key}{' control.Tag' * (key == 'New')}",
            "End Sub",
            "",
        ]
    return "\n".join(lines)
