"""Stands in for pywin32 and Excel's objects, so that xlwings' Windows code runs anywhere.

Importing it changes the process for good: use it in a subprocess.
"""

import ctypes
import datetime
import sys
from types import SimpleNamespace
from unittest.mock import MagicMock

MISSING = -2147352572
ERRORS = {
    "#NULL!": -2146826288, "#DIV/0!": -2146826281, "#VALUE!": -2146826273, "#REF!": -2146826265,
    "#NAME?": -2146826259, "#NUM!": -2146826252, "#N/A": -2146826246, "#SPILL!": -2146826243,
}  # fmt: skip


def _not_one_of_ours(value):
    raise ValueError


_NAMES = (
    "pythoncom pywintypes win32api win32con win32event win32gui win32process win32timezone "
    "win32com win32com.client win32com.server win32com.server.dispatcher win32com.server.policy "
    "win32com.server.util win32com.server.exception"
)
for _name in _NAMES.split():
    sys.modules[_name] = MagicMock(name=_name)
    if "." in _name:
        setattr(sys.modules[_name.rpartition(".")[0]], _name.rpartition(".")[2], sys.modules[_name])
sys.modules["pywintypes"].configure_mock(
    IID=str, TimeType=datetime.datetime, com_error=type("com_error", (Exception,), {})
)
sys.modules["win32com.server.util"].unwrap = _not_one_of_ours
sys.modules["pythoncom"].__file__ = "pythoncom.dll"
sys.modules["pythoncom"].TypeIIDs = MagicMock(__getitem__=lambda *_: type("PyIDispatch", (), {}))
for _name in ("CDispatch", "CoClassBaseClass", "DispatchBaseClass"):
    setattr(sys.modules["win32com.client"], _name, type(_name, (), {}))
ctypes.oledll, ctypes.windll, _real = MagicMock(), MagicMock(), ctypes.PyDLL
ctypes.PyDLL = MagicMock()

import xlwings  # noqa: E402
from xlwings import _xlwindows, com_server, udfs  # noqa: E402

ctypes.PyDLL = _real
# What `import xlwings` does on Windows.
xlwings.engines.add(xlwings.Engine(impl=_xlwindows.engine))
xlwings.engines.active = xlwings.engines["excel"]
xlwings.func, xlwings.arg, xlwings.ret = udfs.xlfunc, udfs.xlarg, udfs.xlret
server = com_server.XLPython()


class Range:
    """What COM gives for a range. `Value` is one cell, or a tuple of rows."""

    _oleobj_, Worksheet = MagicMock(), MagicMock()
    _oleobj_.GetTypeInfo().GetTypeAttr().iid = "{00020846-0000-0000-C000-000000000046}"

    def __init__(self, rows):
        self.Value = rows[0][0] if len(rows) == len(rows[0]) == 1 else tuple(map(tuple, rows))
        self.Rows, self.Columns = (
            SimpleNamespace(Count=len(rows)),
            SimpleNamespace(Count=len(rows[0])),
        )
        self.Row = self.Column = 1


def call(name, *arguments, module="xlrel.hosts.excel.udfs"):
    return server.CallUDF(module, name, arguments)
