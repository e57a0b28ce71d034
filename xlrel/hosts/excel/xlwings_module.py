"""Makes the add-in's VBA module `xlwings` from that of the installed xlwings.

As shipped, that module takes its interpreter from any open workbook, puts the workbook's name in a
command line, and has public functions that a cell could call to run a program. Only what xlrel
needs is kept, and it sees the add-in alone.
"""

from __future__ import annotations

import importlib.util
import re
from pathlib import Path

from xlrel.findings import Refusal
from xlrel.hosts.basic import literal
from xlrel.language import Text

MAC_COMMAND = "import xlrel.hosts.excel.buttons as buttons; buttons.act_on_mac()"

_ON_WINDOWS = ("XLPyCommand", "XLPyLoadDLL", "XLPy", "KillPy", "ParentFolder")
_ON_MAC = ("RunPython", "ExecuteMac", "ToPosixPath", "ToMacPath", "ReadFile")
_PUBLIC = ("XLPy", "KillPy", "RunPython")
_FIXED = """
Private Function GetConfig(configKey As String, Optional fallback As String = "") As Variant
    Select Case configKey
        Case "INTERPRETER", "INTERPRETER_WIN", "INTERPRETER_MAC"
            GetConfig = {interpreter}
        Case "ADD_WORKBOOK_TO_PYTHONPATH"
            GetConfig = "false"
        Case Else
            GetConfig = fallback
    End Select
End Function
"""
_SHOW_ERROR = """
Private Sub ShowError(FileName As String)
    MsgBox ReadFile(FileName), vbCritical, "xlrel"
End Sub
"""
_UNKNOWN = Text(
    "This version of xlwings is not laid out as xlrel expects ({what}). Install the one that xlrel "
    "asks for: pip install --upgrade xlrel",
    "Cette version de xlwings n'a pas la forme que xlrel attend ({what}). Installez celle que "
    "xlrel demande : pip install --upgrade xlrel",
)


def xlwings_folder() -> Path:
    spec = importlib.util.find_spec("xlwings")
    if spec is None or spec.origin is None:
        raise Refusal("unusable_host", _UNKNOWN.format(what="import xlwings"))
    return Path(spec.origin).parent


def source(interpreter: str) -> str:
    try:
        code = (xlwings_folder() / "xlwings_custom_addin.bas").read_text(encoding="cp1252")
    except OSError:
        raise Refusal("unusable_host", _UNKNOWN.format(what="xlwings_custom_addin.bas")) from None
    # The declarations, under xlwings' own licence notice.
    head = code[: _found(r"^(?:Public )?Function RunPython", code).start()]
    head = re.sub(r"^( *)Declare ", r"\1Private Declare ", head, flags=re.MULTILINE)
    windows, mac = (
        "\n".join(_procedure(name, code) for name in names) for names in (_ON_WINDOWS, _ON_MAC)
    )
    # -P keeps the current folder, which may be a workbook's, off Python's path.
    windows = _replaced(r'" -B -c ', '" -P -B -c ', windows)
    guard = f"\n    If PythonCommand <> {literal(MAC_COMMAND)} Then Exit Function"
    mac = _replaced(r"Function RunPython\(.*", rf"\g<0>{guard}", mac)
    body = f"#If Mac Then\n{mac}{_SHOW_ERROR}#Else\n{windows}#End If\n"
    fixed = _FIXED.format(interpreter=literal(interpreter))
    return head + body.replace("ActiveWorkbook", "ThisWorkbook") + fixed


def _procedure(name: str, code: str) -> str:
    match = _found(rf"^(?:Public |Private )?((Function|Sub) {name}\((?s:.*?)^End \2)", code)
    return f"{'Public' if name in _PUBLIC else 'Private'} {match[1]}\n"


def _found(pattern: str, code: str) -> re.Match[str]:
    match = re.search(pattern, code, re.MULTILINE)
    if match is None:
        raise Refusal("unusable_host", _UNKNOWN.format(what=pattern))
    return match


def _replaced(pattern: str, replacement: str, code: str) -> str:
    _found(pattern, code)
    return re.sub(pattern, replacement, code, count=1)
